//! A model on a stream.

use clip_features::internal::Extracted;
use clip_features::{Clip, Result, Windows};
use serde::{Deserialize, Serialize};
use signals::Signal;

use crate::answer::Answer;
use crate::channels::Intake;
use crate::model::Model;
use crate::rows::Rows;

/// The answer for one window of a stream.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
    intake: Intake,
    windows: Windows,
    extractor: Rows,
    warned_of_silence: bool,
}

impl Model {
    /// Starts on a stream of mono samples at `rate` Hz, with an answer every `window` seconds.
    ///
    /// # Errors
    /// If `window` is shorter than a frame, `rate` cannot be resampled to the model's, or the model
    /// takes several channels.
    pub fn listen(&self, rate: f64, window: f64) -> Result<Listener> {
        self.listen_to(&Signal::new(rate, 1), window, window)
    }

    /// Starts on a stream of frames, with an answer for `window` seconds every `hop` seconds.
    ///
    /// # Errors
    /// As for [`listen`](Self::listen), and if `hop` is not above 0.
    pub fn listen_to(&self, signal: &Signal, window: f64, hop: f64) -> Result<Listener> {
        Listener::new(self.clone(), signal, window, hop)
    }
}

impl Listener {
    fn new(model: Model, signal: &Signal, window: f64, hop: f64) -> Result<Self> {
        model.recipe().check_window(window)?;
        if !(hop.is_finite() && hop > 0.0) {
            return Err(core_types::Error::invalid("the hop", hop, "seconds above 0").into());
        }
        Ok(Self {
            intake: model.intake(signal)?,
            extractor: model.extractor(signal.rate())?,
            windows: Windows::new(signal.rate(), window, hop)?,
            model,
            warned_of_silence: false,
        })
    }

    /// Takes the next samples, in whole frames, and answers for each window that they complete.
    ///
    /// # Errors
    /// If a sample is NaN or infinite. The block is then left out, and the stream can go on.
    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<TimedAnswer>> {
        let frames = self.intake.take(samples)?;
        let clips = self.windows.push(frames, &mut self.extractor)?;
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
            .finish(&mut self.extractor)?
            .map(|clip| self.answer(clip))
            .transpose()
    }

    fn answer(&mut self, clip: Clip<Extracted>) -> Result<TimedAnswer> {
        if self.model.is_silent(&clip.features.features) && !self.warned_of_silence {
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
