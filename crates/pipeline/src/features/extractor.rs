//! From a stream of any length to one row of features, in flat memory.

use recordings::Resampler;

use super::layout::Layout;
use super::segment::SegmentAnalyser;
use crate::{Recipe, Result};

/// Turns the samples of a clip into its features.
///
/// A long clip is cut into segments whose features are averaged, the louder counting for more. How
/// the samples are cut into blocks changes nothing. Every feature is finite, for silence and for a
/// clip shorter than a frame too.
///
/// ```
/// use pipeline::{Extractor, Recipe};
///
/// let mut extractor = Extractor::new(&Recipe::for_rate(8000.0)?, 8000.0)?;
/// let tone: Vec<f32> = (0..8000).map(|i| (i as f32 * 0.3).sin()).collect();
/// for block in tone.chunks(500) {
///     extractor.push(block)?;
/// }
/// assert!(extractor.finish()?.iter().all(|feature| feature.is_finite()));
/// # Ok::<(), pipeline::Error>(())
/// ```
pub struct Extractor {
    recipe: Recipe,
    rate: f64,
    resampler: Resampler,
    segments: Segments,
}

struct Segments {
    analyser: SegmentAnalyser,
    length: usize,
    pending: Vec<f32>,
    sums: Vec<f64>,
    weight: f64,
}

impl Extractor {
    /// An extractor for samples at `rate` Hz, which it resamples to the recipe's rate.
    ///
    /// # Errors
    /// If `rate` is not positive, or too far from the recipe's to resample.
    pub fn new(recipe: &Recipe, rate: f64) -> Result<Self> {
        Ok(Self {
            recipe: recipe.clone(),
            rate,
            resampler: recipe.resampler(rate)?,
            segments: Segments {
                analyser: SegmentAnalyser::new(recipe)?,
                length: recipe.segment(),
                pending: Vec::new(),
                sums: Vec::new(),
                weight: 0.0,
            },
        })
    }

    /// Takes the next samples of the clip.
    ///
    /// # Errors
    /// If a sample is NaN or infinite. The block is then left out.
    pub fn push(&mut self, samples: &[f32]) -> Result<()> {
        super::check_samples(samples)?;
        // Small blocks, because raising the rate multiplies their size.
        for block in samples.chunks(8192) {
            self.segments.push(self.resampler.process(block))?;
        }
        Ok(())
    }

    /// Gives the features of the clip, and is then ready for another.
    ///
    /// # Errors
    /// If no sample was pushed.
    pub fn finish(&mut self) -> Result<Vec<f32>> {
        self.segments.push(self.resampler.finish())?;
        self.segments.finish()
    }

    /// Forgets the clip so far, and prepares for one at `rate` Hz. Plans are kept where they can be.
    pub(crate) fn restart(&mut self, rate: f64) -> Result<()> {
        if rate != self.rate {
            self.resampler = self.recipe.resampler(rate)?;
            self.rate = rate;
        }
        self.resampler.reset();
        self.segments.clear();
        Ok(())
    }
}

impl std::fmt::Debug for Extractor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Extractor")
            .field("recipe", &self.recipe)
            .field("rate", &self.rate)
            .finish_non_exhaustive()
    }
}

impl Segments {
    fn push(&mut self, samples: &[f32]) -> Result<()> {
        self.pending.extend_from_slice(samples);
        // Half a segment more is waited for, so that the last one is never a scrap.
        while self.pending.len() >= self.length + self.length / 2 {
            self.take(self.quietest_cut())?;
        }
        Ok(())
    }

    /// The quietest place within a quarter of the usual length, so that a word is not cut in two.
    fn quietest_cut(&self) -> usize {
        let step = self.length / 16;
        let motion = |&place: &usize| -> f64 {
            let pairs = self.pending[place - step / 2..place + step / 2].windows(2);
            pairs
                .map(|pair| (f64::from(pair[1]) - f64::from(pair[0])).abs())
                .sum()
        };
        let places = (12..=20)
            .map(|index| index * step)
            .map(|place| (motion(&place), place));
        places
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(self.length, |(_, place)| place)
    }

    fn finish(&mut self) -> Result<Vec<f32>> {
        if self.pending.is_empty() {
            return Err(core_types::Error::Empty { what: "the clip" }.into());
        }
        self.take(self.pending.len())?;
        let features = self
            .sums
            .iter()
            .map(|sum| (sum / self.weight) as f32)
            .collect();
        self.clear();
        Ok(features)
    }

    fn take(&mut self, length: usize) -> Result<()> {
        let (features, rms) = self.analyser.analyse(&self.pending[..length])?;
        self.pending.drain(..length);
        let weight = length as f64 * (rms + 1e-100);
        self.sums.resize(features.values.len(), 0.0);
        for (sum, feature) in self.sums.iter_mut().zip(features.values) {
            *sum += weight * f64::from(feature);
        }
        self.weight += weight;
        Ok(())
    }

    fn clear(&mut self) {
        self.pending.clear();
        self.sums.clear();
        self.weight = 0.0;
    }
}

/// Where each family lies in the features of `recipe`.
pub(crate) fn layout(recipe: &Recipe) -> Result<Layout> {
    Ok(SegmentAnalyser::new(recipe)?.analyse(&[0.0])?.0.layout)
}
