//! Events, and which of them to keep.

use std::ops::Range;

use clip_features::Result;
use serde::{Deserialize, Serialize};

use crate::answer::Answer;

/// Something that happened in a recording or a stream.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// Its start in seconds.
    pub start: f64,
    /// Its end in seconds.
    pub end: f64,
    /// A classifier's answer for all of it, or a detector's for its worst window.
    pub answer: Answer,
    /// The lowest and the highest frequency of its class in Hz, if the annotations had boxes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frequencies: Option<[f64; 2]>,
}

impl Event {
    pub(crate) fn new(seconds: Range<f64>, answer: Answer) -> Self {
        let Range { start, end } = seconds;
        Self {
            start,
            end,
            answer,
            frequencies: None,
        }
    }

    /// The class, or `anomalous` for a detector's event.
    pub fn label(&self) -> &str {
        self.answer.label()
    }
}

/// Which events to keep. The default keeps all.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct EventOptions {
    min_probability: f64,
    min_duration: f64,
    pub(super) keeps_all: bool,
}

impl EventOptions {
    /// Keeps every event.
    pub fn new() -> Self {
        Self::default()
    }

    /// Drops a classifier's events that are less probable than this.
    pub fn min_probability(mut self, probability: f64) -> Self {
        self.min_probability = probability;
        self
    }

    /// Drops events that are shorter than this many seconds.
    pub fn min_duration(mut self, seconds: f64) -> Self {
        self.min_duration = seconds;
        self
    }

    /// Also gives what a model of frames finds under its classes' thresholds, to draw a curve from.
    #[doc(hidden)]
    pub fn with_candidates(mut self) -> Self {
        self.keeps_all = true;
        self
    }

    pub(super) fn check(&self) -> core_types::Result<()> {
        let invalid = core_types::Error::invalid;
        if !(0.0..=1.0).contains(&self.min_probability) {
            return Err(invalid(
                "the least probability",
                self.min_probability,
                "0 to 1",
            ));
        }
        if !(0.0..f64::INFINITY).contains(&self.min_duration) {
            return Err(invalid(
                "the least duration",
                self.min_duration,
                "0 s or more",
            ));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn keeps(&self, event: &Event) -> bool {
        let class = event.answer.classification();
        event.end - event.start >= self.min_duration
            && class.is_none_or(|class| class.probability >= self.min_probability)
    }
}

/// One way to find events. How the frames are cut into blocks must change nothing.
pub(super) trait Search: Send + Sync {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()>;
    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()>;
    fn open(&self) -> Vec<Event>;

    fn delay(&self) -> f64;

    fn shortest(&self) -> f64 {
        0.0
    }
}
