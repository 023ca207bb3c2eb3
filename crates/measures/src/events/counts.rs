use std::iter::Sum;
use std::ops::{Add, AddAssign};

use serde::{Deserialize, Serialize};

/// The outcome of [`match_events`](crate::match_events). Add those of several recordings to score
/// them together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct EventCounts {
    hits: usize,
    false_events: usize,
    misses: usize,
}

impl EventCounts {
    /// Counts that were made elsewhere.
    pub fn new(hits: usize, false_events: usize, misses: usize) -> Self {
        Self {
            hits,
            false_events,
            misses,
        }
    }

    /// The pairs of a predicted and an actual event.
    pub fn hits(&self) -> usize {
        self.hits
    }

    /// The predicted events that are in no pair.
    pub fn false_events(&self) -> usize {
        self.false_events
    }

    /// The actual events that are in no pair.
    pub fn misses(&self) -> usize {
        self.misses
    }

    /// The share of predicted events that are hits, or `None` if none was predicted.
    pub fn precision(&self) -> Option<f64> {
        self.share_beside(self.false_events as f64)
    }

    /// The share of actual events that were found, or `None` if there are none.
    pub fn recall(&self) -> Option<f64> {
        self.share_beside(self.misses as f64)
    }

    /// `2 hits / (2 hits + false events + misses)`, or `None` if there are no events at all.
    pub fn f1(&self) -> Option<f64> {
        self.share_beside((self.false_events as f64 + self.misses as f64) / 2.0)
    }

    fn share_beside(&self, errors: f64) -> Option<f64> {
        let total = self.hits as f64 + errors;
        (total > 0.0).then(|| self.hits as f64 / total)
    }
}

impl Add for EventCounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            hits: self.hits.saturating_add(other.hits),
            false_events: self.false_events.saturating_add(other.false_events),
            misses: self.misses.saturating_add(other.misses),
        }
    }
}

impl AddAssign for EventCounts {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for EventCounts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), Add::add)
    }
}
