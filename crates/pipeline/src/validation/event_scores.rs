//! How well a model finds the events of annotated recordings.

use clip_features::Result;
use measures::{EventCounts, match_events};
use model_runtime::{EventOptions, Kind, Model};
use rayon::prelude::*;
use recordings::{Entry, ReadOptions};

use crate::examples::is_normal;
use crate::reading::answers;

/// The events that a model found, set against the annotated ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct EventScores {
    /// The hits, false events and misses, with precision, recall and F1.
    pub counts: EventCounts,
    /// The length of the recordings together.
    pub seconds: f64,
}

impl EventScores {
    /// A hit has the right label, and shares this much of the time that either event covers. Any
    /// label but `normal` is right for a detector.
    pub const LEAST_OVERLAP: f64 = 0.3;

    /// The false events in an hour of such recordings.
    pub fn false_events_an_hour(&self) -> f64 {
        3600.0 * self.counts.false_events() as f64 / self.seconds.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn metrics(&self) -> [(&'static str, Option<f64>); 4] {
        [
            ("event_precision", self.counts.precision()),
            ("event_recall", self.counts.recall()),
            ("event_f1", self.counts.f1()),
            ("false_events_an_hour", Some(self.false_events_an_hour())),
        ]
    }

    pub(crate) fn measure(
        model: &Model,
        entries: &[&Entry],
        options: &ReadOptions,
    ) -> Result<Self> {
        let each = entries
            .par_iter()
            .map(|entry| Self::of_one(model, entry, options));
        Ok(Self::total(each.collect::<Result<Vec<_>>>()?))
    }

    pub(crate) fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), |sum, part| Self {
            counts: sum.counts + part.counts,
            seconds: sum.seconds + part.seconds,
        })
    }

    fn of_one(model: &Model, entry: &Entry, options: &ReadOptions) -> Result<Self> {
        let mut reader = answers::open(model, entry, options)?;
        let found = answers::events(model, &mut reader, &EventOptions::new())?;
        let is_detector = model.kind() == Kind::Detector;
        let event = |start, end, label| {
            measures::Event::new(start, end, if is_detector { "" } else { label })
        };
        let found: Vec<_> = found
            .iter()
            .map(|e| event(e.start, e.end, e.label()))
            .collect();
        let actual = entry.annotations().unwrap_or_default().iter();
        let actual = actual.filter(|a| !(is_detector && is_normal(Some(a.label()))));
        let actual: Vec<_> = actual
            .map(|a| event(a.start(), a.end(), a.label()))
            .collect();
        Ok(Self {
            counts: match_events(&found, &actual, Self::LEAST_OVERLAP)?,
            seconds: reader.frames().unwrap_or_default() as f64 / reader.rate(),
        })
    }
}
