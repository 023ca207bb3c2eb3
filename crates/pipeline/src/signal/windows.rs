//! Cutting a stream into windows, each with the features that it would have as a file.

use std::ops::Range;

use crate::features::Extracted;
use crate::{Extractor, Result};

/// A stretch of a recording, with its start and end in seconds.
#[derive(serde::Serialize, serde::Deserialize)]
pub(crate) struct Clip {
    pub seconds: Range<f64>,
    pub extracted: Extracted,
}

/// Lengths and places are in frames.
#[derive(Debug)]
pub(crate) struct Windows {
    rate: f64,
    length: u64,
    hop: u64,
    /// Where the open window starts.
    start: u64,
    taken: u64,
    last_end: u64,
    /// The frames of the open window that the next one shares.
    shared: Vec<f32>,
}

impl Windows {
    /// Windows of `seconds` that start `hop` apart. `None` takes a whole stream as one.
    pub fn new(rate: f64, seconds: Option<f64>, hop: Option<f64>) -> Self {
        let frames = |seconds: f64| ((seconds * rate).round() as u64).clamp(1, u64::MAX / 4);
        let length = frames(seconds.unwrap_or(f64::MAX));
        Self {
            rate,
            length,
            hop: hop.map_or(length, frames),
            start: 0,
            taken: 0,
            last_end: 0,
            shared: Vec::new(),
        }
    }

    /// Takes the next checked frames and gives the windows that they complete.
    pub fn push(&mut self, mut frames: &[f32], extractor: &mut Extractor) -> Result<Vec<Clip>> {
        let width = extractor.width();
        let values = |frames: u64, most: usize| frames.min((most / width) as u64) as usize * width;
        let mut clips = Vec::new();
        while !frames.is_empty() {
            let end = self.start + self.length;
            let is_between = self.taken < self.start;
            let stop = if is_between { self.start } else { end };
            let (now, later) = frames.split_at(values(stop - self.taken, frames.len()));
            if !is_between {
                extractor.push_checked(now)?;
                let unshared = (self.start + self.hop).saturating_sub(self.taken);
                self.shared.extend(&now[values(unshared, now.len())..]);
            }
            self.taken += (now.len() / width) as u64;
            frames = later;
            if self.taken == end {
                clips.push(self.close(extractor)?);
                extractor.push_checked(&self.shared)?;
                self.shared.drain(..values(self.hop, self.shared.len()));
            }
        }
        Ok(clips)
    }

    /// Ends the stream. One that is shorter than a window counts as a window. Otherwise what
    /// follows the last whole window is left out, because a scrap would not look like the others.
    pub fn finish(&mut self, extractor: &mut Extractor) -> Result<Option<Clip>> {
        let is_short = self.start == 0 && self.taken > 0;
        is_short.then(|| self.close(extractor)).transpose()
    }

    /// The seconds taken since the last window ended.
    pub fn pending_seconds(&self) -> f64 {
        (self.taken - self.last_end) as f64 / self.rate
    }

    fn close(&mut self, extractor: &mut Extractor) -> Result<Clip> {
        let seconds = self.start as f64 / self.rate..self.taken as f64 / self.rate;
        (self.start, self.last_end) = (self.start + self.hop, self.taken);
        let extracted = extractor.finish_clip()?;
        Ok(Clip { seconds, extracted })
    }
}
