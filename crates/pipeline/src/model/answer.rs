//! What a model says about a clip.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a model says about a clip. It displays as a short phrase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// From a classifier.
    Classification(Classification),
    /// From an anomaly detector.
    Detection(Detection),
}

impl Answer {
    /// The class, or a detector's verdict: `anomalous` or `normal`.
    pub fn label(&self) -> &str {
        match self {
            Self::Classification(class) => &class.label,
            Self::Detection(detection) if detection.anomalous => "anomalous",
            Self::Detection(_) => "normal",
        }
    }

    /// The answer of a classifier; `None` for a detector's.
    pub fn classification(&self) -> Option<&Classification> {
        match self {
            Self::Classification(classification) => Some(classification),
            Self::Detection(_) => None,
        }
    }

    /// The answer of an anomaly detector; `None` for a classifier's.
    pub fn detection(&self) -> Option<&Detection> {
        match self {
            Self::Classification(_) => None,
            Self::Detection(detection) => Some(detection),
        }
    }
}

/// The most probable class of a clip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Classification {
    /// The class.
    pub label: String,
    /// The chance that it is right.
    pub probability: f64,
    /// The chance of each of the model's [classes](crate::Model::classes), in their order.
    pub probabilities: Vec<f64>,
    /// Whether the clip is unlike every class. The label is then only the least bad fit. A model of
    /// the first recipe never says so.
    pub unknown: bool,
}

impl Classification {
    pub(crate) fn new(
        classes: &[String],
        probabilities: Vec<f64>,
        unknown: bool,
    ) -> core_types::Result<Self> {
        core_types::check::count("classes", classes.len().max(1), classes.len())?;
        core_types::check::count("probabilities", classes.len(), probabilities.len())?;
        let likelier = |best: usize, class: usize| {
            if probabilities[class] > probabilities[best] {
                class
            } else {
                best
            }
        };
        let best = (1..classes.len()).fold(0, likelier);
        Ok(Self {
            label: classes[best].clone(),
            probability: probabilities[best],
            probabilities,
            unknown,
        })
    }
}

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
}

impl Detection {
    pub(crate) fn new(score: f64, threshold: f64) -> Self {
        Self {
            score,
            anomalous: score > threshold,
            departures: Vec::new(),
            channel: None,
            offset: None,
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

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Classification(class) => {
                let unknown = if class.unknown { ", unknown" } else { "" };
                write!(f, "{} {:.3}{unknown}", class.label, class.probability)
            }
            Self::Detection(detection) => {
                write!(f, "{} {:.3}", self.label(), detection.score)?;
                if let Some(channel) = &detection.channel {
                    write!(f, " in channel {channel}")?;
                }
                if let Some(offset) = detection.offset {
                    write!(f, ", offset {offset:+.2e}")?;
                }
                detection
                    .departures
                    .iter()
                    .try_for_each(|range| write!(f, ", {range}"))
            }
        }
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
