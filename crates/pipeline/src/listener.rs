//! A model on a stream.

use crate::windows::{Clip, Windows};
use crate::{Answer, Model, Result, features};

/// The answer for one window of a stream.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimedAnswer {
    /// Where the window starts, in seconds from the start of the stream.
    pub start: f64,
    /// Where it ends.
    pub end: f64,
    /// What [`Model::predict`] gives for its samples.
    pub answer: Answer,
}

/// Takes a stream block by block and answers once a window, in memory that does not grow.
/// [`Model::listen`] makes one.
#[derive(Debug)]
pub struct Listener {
    model: Model,
    windows: Windows,
    warned_of_silence: bool,
}

impl Listener {
    pub(crate) fn new(model: Model, rate: f64, window: f64) -> Result<Self> {
        let windows = Windows::new(model.recipe(), rate, Some(window))?;
        Ok(Self {
            model,
            windows,
            warned_of_silence: false,
        })
    }

    /// Takes the next samples, and answers for each window that they complete.
    ///
    /// # Errors
    /// If a sample is NaN or infinite. The block is then left out, and the stream can go on.
    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<TimedAnswer>> {
        features::check_samples(samples)?;
        let clips = self.windows.push(samples)?;
        clips.into_iter().map(|clip| self.answer(clip)).collect()
    }

    /// The seconds that have come in since the last window ended.
    pub fn pending_seconds(&self) -> f64 {
        self.windows.pending_seconds()
    }

    /// Ends the stream. If all of it was shorter than a window, this answers for what there was.
    /// Otherwise the samples after the last whole window get no answer.
    ///
    /// # Errors
    /// If the model fails on those samples.
    pub fn finish(mut self) -> Result<Option<TimedAnswer>> {
        self.windows
            .finish()?
            .map(|clip| self.answer(clip))
            .transpose()
    }

    fn answer(&mut self, clip: Clip) -> Result<TimedAnswer> {
        // A classifier has no answer for a dead sensor, and gives one all the same.
        if features::is_silent(&clip.features) && !self.warned_of_silence {
            log::warn!("the window at {:.3} s is silent", clip.seconds.start);
            self.warned_of_silence = true;
        }
        Ok(TimedAnswer {
            start: clip.seconds.start,
            end: clip.seconds.end,
            answer: self.model.answer(&clip.features)?,
        })
    }
}
