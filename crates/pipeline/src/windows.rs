//! Cutting a stream into windows, each with the features that it would have as a file.

use std::ops::Range;

use crate::{Extractor, Recipe, Result};

/// The features of a stretch of a recording, with its start and end in seconds.
pub(crate) struct Clip {
    pub seconds: Range<f64>,
    pub features: Vec<f32>,
}

#[derive(Debug)]
pub(crate) struct Windows {
    extractor: Extractor,
    /// The length of a window; `None` takes a whole stream as one.
    seconds: Option<f64>,
    rate: f64,
    start: u64,
    filled: u64,
}

impl Windows {
    pub fn new(recipe: &Recipe, rate: f64, seconds: Option<f64>) -> Result<Self> {
        if let Some(seconds) = seconds {
            recipe.check_window(seconds)?;
        }
        Ok(Self {
            extractor: Extractor::new(recipe, rate)?,
            seconds,
            rate,
            start: 0,
            filled: 0,
        })
    }

    /// Forgets the stream so far, and prepares for one at `rate` Hz.
    pub fn restart(&mut self, rate: f64) -> Result<()> {
        self.extractor.restart(rate)?;
        (self.rate, self.start, self.filled) = (rate, 0, 0);
        Ok(())
    }

    /// Takes the next samples and gives the windows that they complete.
    pub fn push(&mut self, mut samples: &[f32]) -> Result<Vec<Clip>> {
        let length = |seconds: f64| ((seconds * self.rate).round() as u64).max(1);
        let length = self.seconds.map_or(u64::MAX, length);
        let mut clips = Vec::new();
        while !samples.is_empty() {
            let room = usize::try_from(length - self.filled).unwrap_or(usize::MAX);
            let (now, later) = samples.split_at(room.min(samples.len()));
            self.extractor.push(now)?;
            self.filled += now.len() as u64;
            samples = later;
            if self.filled == length {
                clips.push(self.close()?);
            }
        }
        Ok(clips)
    }

    /// Ends the stream. One that is shorter than a window counts as a window. Otherwise what
    /// follows the last whole window is left out, because a scrap would not look like the others.
    pub fn finish(&mut self) -> Result<Option<Clip>> {
        let is_short = self.start == 0 && self.filled > 0;
        is_short.then(|| self.close()).transpose()
    }

    /// The seconds taken since the last window ended.
    pub fn pending_seconds(&self) -> f64 {
        self.filled as f64 / self.rate
    }

    fn close(&mut self) -> Result<Clip> {
        let end = self.start + self.filled;
        let seconds = self.start as f64 / self.rate..end as f64 / self.rate;
        (self.start, self.filled) = (end, 0);
        let features = self.extractor.finish()?;
        Ok(Clip { seconds, features })
    }
}
