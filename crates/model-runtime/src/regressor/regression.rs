//! A regressor's answer.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The number that a clip stands for, and how far off it may be.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Regression {
    /// The estimate.
    pub value: f64,
    /// The lower end of an interval that holds the true number for nine clips in ten, where they
    /// are like the held-out ones.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl Regression {
    /// Whether `actual` lies in the interval.
    pub fn covers(&self, actual: f64) -> bool {
        (self.low..=self.high).contains(&actual)
    }

    /// The value and the ends of the interval as text, with three digits of the interval's width.
    #[doc(hidden)]
    pub fn rounded(&self) -> [String; 3] {
        let decimals = (2.0 - (self.high - self.low).log10().floor()).clamp(0.0, 12.0) as usize;
        [self.value, self.low, self.high].map(|number| format!("{number:.decimals$}"))
    }
}

impl fmt::Display for Regression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, low, high] = self.rounded();
        write!(f, "{value} ({low} to {high})")
    }
}
