//! From a stream of any length to one row of features, in flat memory.

use super::resamplers::Resamplers;
use super::segments::{Augment, Extracted, Segments};
use super::silence::ZeroGate;
use crate::error::Result;
use crate::feature_source::FeatureSource;
use crate::layout::Layout;
use crate::recipe::Recipe;

/// The frames that are resampled at a time: few, because raising the rate multiplies them.
const BLOCK_FRAMES: usize = 8192;

/// Turns the samples of a clip into its features.
///
/// A long clip is cut into segments whose features are averaged, the louder counting for more. How
/// the samples are cut into blocks changes nothing. Every feature is finite, for silence and for a
/// clip shorter than a frame too.
///
/// ```
/// use clip_features::{Extractor, Recipe};
///
/// let mut extractor = Extractor::new(&Recipe::for_rate(8000.0)?, 8000.0)?;
/// let tone: Vec<f32> = (0..8000).map(|i| (i as f32 * 0.3).sin()).collect();
/// for block in tone.chunks(500) {
///     extractor.push(block)?;
/// }
/// assert!(extractor.finish()?.iter().all(|feature| feature.is_finite()));
/// # Ok::<(), clip_features::Error>(())
/// ```
pub struct Extractor {
    recipe: Recipe,
    gate: ZeroGate,
    resamplers: Resamplers,
    segments: Segments,
}

impl Extractor {
    /// An extractor for samples at `rate` Hz, which it resamples to the recipe's rate.
    ///
    /// # Errors
    /// If `rate` is not positive, or too far from the recipe's to resample.
    pub fn new(recipe: &Recipe, rate: f64) -> Result<Self> {
        Ok(Self {
            recipe: recipe.clone(),
            gate: ZeroGate::default(),
            resamplers: Resamplers::new(recipe, rate)?,
            segments: Segments::new(recipe)?,
        })
    }

    /// Takes the next samples of the clip. Several [channels](Recipe::channels) come in frames:
    /// one sample of each, side by side.
    ///
    /// # Errors
    /// If a sample is NaN or infinite, or a frame is not whole. The block is then left out.
    pub fn push(&mut self, samples: &[f32]) -> Result<()> {
        check_frames(samples, self.width())?;
        if !self.recipe.is_for_sound() {
            return self.resample(samples);
        }
        let (mut zeros, frames) = self.gate.pass(samples, self.width());
        while zeros > 0 {
            let count = zeros.min(BLOCK_FRAMES as u64);
            self.resample(&vec![0.0; count as usize * self.width()])?;
            zeros -= count;
        }
        self.resample(frames)
    }

    /// Gives the features of the clip, and is then ready for another.
    ///
    /// # Errors
    /// If no sample was pushed.
    pub fn finish(&mut self) -> Result<Vec<f32>> {
        Ok(self.finish_clip()?.features)
    }

    pub(super) fn augmented(mut self, augment: Option<Box<dyn Augment>>) -> Self {
        self.segments.augment = augment;
        self
    }

    fn width(&self) -> usize {
        self.recipe.channels()
    }

    pub(super) fn finish_clip(&mut self) -> Result<Extracted> {
        if std::mem::take(&mut self.gate).held_everything() {
            self.resample(&vec![0.0; self.width()])?;
        }
        let lost_share = self.resamplers.lost_share();
        self.segments.push(|out| self.resamplers.finish(out))?;
        Ok(Extracted {
            lost_share,
            ..self.segments.finish()?
        })
    }

    /// Forgets the clip so far, and prepares for one at `rate` Hz. Plans are kept where they can be.
    #[doc(hidden)]
    pub fn restart(&mut self, rate: f64) -> Result<()> {
        self.resamplers.restart(&self.recipe, rate)?;
        self.gate = ZeroGate::default();
        self.segments.clear();
        Ok(())
    }

    fn resample(&mut self, frames: &[f32]) -> Result<()> {
        let measures = self.segments.augment.is_some();
        for block in frames.chunks(BLOCK_FRAMES * self.width()) {
            self.segments
                .push(|out| self.resamplers.process(block, measures, out))?;
        }
        Ok(())
    }
}

impl FeatureSource for Extractor {
    type Row = Vec<f32>;

    fn layout(&self) -> Layout {
        self.recipe.layout()
    }

    fn channels(&self) -> usize {
        self.width()
    }

    fn push(&mut self, frames: &[f32]) -> Result<()> {
        Extractor::push(self, frames)
    }

    fn finish(&mut self) -> Result<Vec<f32>> {
        Extractor::finish(self)
    }
}

impl std::fmt::Debug for Extractor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Extractor")
            .field("recipe", &self.recipe)
            .field("rate", &self.resamplers.rate())
            .finish_non_exhaustive()
    }
}

/// Checks that `samples` are whole frames of finite values.
pub fn check_frames(samples: &[f32], width: usize) -> core_types::Result<()> {
    if !samples.len().is_multiple_of(width) {
        let expected = format!("whole frames of {width} channels");
        let found = format!("{} samples", samples.len());
        return Err(core_types::Error::invalid("the block", found, expected));
    }
    // The fold has no branch, so it is vectorised; the search runs only to name a fault.
    if samples
        .iter()
        .fold(true, |finite, sample| finite & sample.is_finite())
    {
        return Ok(());
    }
    core_types::check::finite_values("the block of samples", samples)
}
