//! What a model says about a clip.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::classifier::Classification;
use crate::detector::Detection;
use crate::frames::Labels;
use crate::regressor::Regression;

/// What a model says about a clip. It displays as a short phrase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// From a classifier.
    Classification(Classification),
    /// From an anomaly detector.
    Detection(Detection),
    /// From a regressor.
    Regression(Regression),
    /// From a multi-label classifier.
    Labels(Labels),
}

impl Answer {
    /// The class, or a detector's verdict: `anomalous` or `normal`. Of several labels it is the first,
    /// and it is empty for none or for a number.
    pub fn label(&self) -> &str {
        match self {
            Self::Classification(class) => &class.label,
            Self::Detection(detection) => detection.verdict(),
            Self::Regression(_) => "",
            Self::Labels(found) => found.labels.first().map_or("", String::as_str),
        }
    }

    /// The answer of a classifier; `None` for any other.
    pub fn classification(&self) -> Option<&Classification> {
        match self {
            Self::Classification(classification) => Some(classification),
            _ => None,
        }
    }

    /// The answer of a multi-label classifier; `None` for any other.
    pub fn labels(&self) -> Option<&Labels> {
        match self {
            Self::Labels(labels) => Some(labels),
            _ => None,
        }
    }

    /// The answer of a regressor; `None` for any other.
    pub fn regression(&self) -> Option<&Regression> {
        match self {
            Self::Regression(regression) => Some(regression),
            _ => None,
        }
    }

    /// The answer of an anomaly detector; `None` for any other.
    pub fn detection(&self) -> Option<&Detection> {
        match self {
            Self::Detection(detection) => Some(detection),
            _ => None,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Classification(class) => class.fmt(f),
            Self::Detection(detection) => detection.fmt(f),
            Self::Regression(number) => number.fmt(f),
            Self::Labels(labels) => labels.fmt(f),
        }
    }
}
