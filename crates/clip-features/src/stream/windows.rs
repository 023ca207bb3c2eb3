//! Cutting a stream into windows, each with the features that it would have as a file.

use std::ops::Range;

use crate::error::Result;
use crate::extraction::check_frames;
use crate::feature_source::FeatureSource;

/// A stretch of a recording or a stream, with its features.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Clip<Row = Vec<f32>> {
    /// Where it starts and ends, in seconds.
    pub seconds: Range<f64>,
    /// What the [`FeatureSource`] made of it.
    pub features: Row,
}

/// Cuts a stream into windows, each with the features that it would have as a file.
///
/// ```
/// use clip_features::{Extractor, Recipe, Windows};
///
/// let mut extractor = Extractor::new(&Recipe::for_rate(8000.0)?, 8000.0)?;
/// let mut windows = Windows::new(8000.0, 1.0, 0.5)?;
/// let clips = windows.push(&[0.25; 16_000], &mut extractor)?;
/// assert_eq!(clips[2].seconds, 1.0..2.0);
/// # Ok::<(), clip_features::Error>(())
/// ```
#[derive(Debug)]
pub struct Windows {
    rate: f64,
    /// This and the other lengths and places are in frames.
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
    /// Windows of `seconds` that start `hop` seconds apart, in a stream at `rate` Hz. An infinite
    /// window takes the whole stream as one.
    ///
    /// # Errors
    /// If one of them is not above 0.
    pub fn new(rate: f64, seconds: f64, hop: f64) -> Result<Self> {
        for (what, value) in [
            ("the rate", rate),
            ("the window", seconds),
            ("the hop", hop),
        ] {
            if value.is_nan() || value <= 0.0 {
                return Err(core_types::Error::invalid(what, value, "a number above 0").into());
            }
        }
        let frames = |seconds: f64| ((seconds * rate).round() as u64).clamp(1, u64::MAX / 4);
        Ok(Self {
            rate,
            length: frames(seconds),
            hop: frames(hop),
            start: 0,
            taken: 0,
            last_end: 0,
            shared: Vec::new(),
        })
    }

    /// Takes the next frames and gives the windows that they complete. Every call takes the same
    /// `source`, which holds the open window.
    ///
    /// # Errors
    /// If a sample is NaN or infinite, or a frame is not whole: the block is then left out. Also if
    /// the source fails.
    pub fn push<S: FeatureSource>(
        &mut self,
        mut frames: &[f32],
        source: &mut S,
    ) -> Result<Vec<Clip<S::Row>>> {
        let width = source.channels().max(1);
        check_frames(frames, width)?;
        let values = |frames: u64, most: usize| frames.min((most / width) as u64) as usize * width;
        let mut clips = Vec::new();
        while !frames.is_empty() {
            let end = self.start + self.length;
            let is_between = self.taken < self.start;
            let stop = if is_between { self.start } else { end };
            let (now, later) = frames.split_at(values(stop - self.taken, frames.len()));
            if !is_between {
                source.push(now)?;
                let unshared = (self.start + self.hop).saturating_sub(self.taken);
                self.shared.extend(&now[values(unshared, now.len())..]);
            }
            self.taken += (now.len() / width) as u64;
            frames = later;
            if self.taken == end {
                clips.push(self.close(source)?);
                source.push(&self.shared)?;
                self.shared.drain(..values(self.hop, self.shared.len()));
            }
        }
        Ok(clips)
    }

    /// Ends the stream. One that is shorter than a window counts as a window. Otherwise what
    /// follows the last whole window is left out, because a scrap would not look like the others.
    ///
    /// # Errors
    /// If the source fails.
    pub fn finish<S: FeatureSource>(&mut self, source: &mut S) -> Result<Option<Clip<S::Row>>> {
        let is_short = self.start == 0 && self.taken > 0;
        is_short.then(|| self.close(source)).transpose()
    }

    /// The seconds taken since the last window ended.
    pub fn pending_seconds(&self) -> f64 {
        (self.taken - self.last_end) as f64 / self.rate
    }

    fn close<S: FeatureSource>(&mut self, source: &mut S) -> Result<Clip<S::Row>> {
        let seconds = self.start as f64 / self.rate..self.taken as f64 / self.rate;
        (self.start, self.last_end) = (self.start + self.hop, self.taken);
        let features = source.finish()?;
        Ok(Clip { seconds, features })
    }
}
