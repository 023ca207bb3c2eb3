//! From a stream of any length to one row of features, in flat memory.

use super::segments::Segments;
use super::silence::ZeroGate;
use super::{Mark, Recipe};
use crate::signal::{self, Resamplers};
use crate::{Result, changes::Copier};

/// The frames that are resampled at a time: few, because raising the rate multiplies them.
const BLOCK_FRAMES: usize = 8192;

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
    gate: ZeroGate,
    resamplers: Resamplers,
    segments: Segments,
}

/// A clip's features. All else is filled in only for training.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Extracted {
    pub features: Vec<f32>,
    /// The features of each changed copy, row after row.
    pub copies: Vec<f32>,
    pub is_steady: bool,
    pub sketch: Vec<Mark>,
    /// The share of the energy that lay above the recipe's rate.
    pub lost_share: f64,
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
        signal::check_frames(samples, self.recipe.channels())?;
        self.push_checked(samples)
    }

    /// Gives the features of the clip, and is then ready for another.
    ///
    /// # Errors
    /// If no sample was pushed.
    pub fn finish(&mut self) -> Result<Vec<f32>> {
        Ok(self.finish_clip()?.features)
    }

    pub(crate) fn for_training(mut self, copier: Option<Copier>) -> Self {
        self.segments.copier = copier;
        self
    }

    pub(crate) fn width(&self) -> usize {
        self.recipe.channels()
    }

    pub(crate) fn push_checked(&mut self, frames: &[f32]) -> Result<()> {
        if !self.recipe.is_for_sound() {
            return self.resample(frames);
        }
        let (mut zeros, frames) = self.gate.pass(frames, self.width());
        while zeros > 0 {
            let count = zeros.min(BLOCK_FRAMES as u64);
            self.resample(&vec![0.0; count as usize * self.width()])?;
            zeros -= count;
        }
        self.resample(frames)
    }

    pub(crate) fn finish_clip(&mut self) -> Result<Extracted> {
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
    pub(crate) fn restart(&mut self, rate: f64) -> Result<()> {
        self.resamplers.restart(&self.recipe, rate)?;
        self.gate = ZeroGate::default();
        self.segments.clear();
        Ok(())
    }

    fn resample(&mut self, frames: &[f32]) -> Result<()> {
        let measures = self.segments.copier.is_some();
        for block in frames.chunks(BLOCK_FRAMES * self.width()) {
            self.segments
                .push(|out| self.resamplers.process(block, measures, out))?;
        }
        Ok(())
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
