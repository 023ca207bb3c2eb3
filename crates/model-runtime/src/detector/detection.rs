//! A detector's answer.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::level::Level;

/// How unusual a clip is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Detection {
    /// The distance to the nearest normal clips. A typical normal clip scores about 1.
    pub score: f64,
    /// Whether the score is above the model's [threshold](crate::Model::threshold).
    pub anomalous: bool,
    /// For an anomalous clip, up to three ranges whose level departed most, the strongest first.
    pub departures: Vec<Departure>,
    /// For an anomalous clip of several channels, the one that departed most. The ranges and the
    /// offset are its own.
    pub channel: Option<String>,
    /// If what departed most is the offset, as when a sensor tilts: by how much, in its own units.
    pub offset: Option<f64>,
    /// How many decibels the level is above the learned limit; negative if it is under. A rise that
    /// lasts is a [danger](Level::Danger). A model of the first recipe knows no limit.
    #[serde(default)]
    pub rise: Option<f64>,
    /// A stopped machine, or a dead or clipped sensor. The score then says nothing about wear.
    #[serde(default)]
    pub condition: Option<Level>,
}

impl Detection {
    pub(crate) fn verdict(&self) -> &'static str {
        if self.anomalous {
            "anomalous"
        } else {
            "normal"
        }
    }

    #[doc(hidden)]
    pub fn new(score: f64, threshold: f64) -> Self {
        Self {
            score,
            anomalous: score > threshold,
            departures: Vec::new(),
            channel: None,
            offset: None,
            rise: None,
            condition: None,
        }
    }
}

/// A range of frequencies that is louder or quieter than in the nearest normal clips.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Departure {
    /// The lower end in Hz.
    pub low: f64,
    /// The upper end in Hz.
    pub high: f64,
    /// How much louder it is; negative if quieter.
    pub decibels: f64,
}

impl fmt::Display for Detection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:.3}", self.verdict(), self.score)?;
        if let Some(condition) = self.condition {
            write!(f, " ({condition})")?;
        }
        if let Some(channel) = &self.channel {
            write!(f, " in channel {channel}")?;
        }
        if let Some(offset) = self.offset {
            write!(f, ", offset {offset:+.2e}")?;
        }
        let mut departures = self.departures.iter();
        departures.try_for_each(|range| write!(f, ", {range}"))
    }
}

impl fmt::Display for Departure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = (2.0 - self.high.log10().floor()).clamp(0.0, 9.0) as usize;
        write!(
            f,
            "{:.decimals$}-{:.decimals$} Hz {:+.1} dB",
            self.low, self.high, self.decibels
        )
    }
}
