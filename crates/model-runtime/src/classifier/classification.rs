//! A classifier's answer.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The class that a model trained on annotated recordings gives to what lies between the events.
pub const BACKGROUND: &str = "(background)";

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

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unknown = if self.unknown { ", unknown" } else { "" };
        write!(f, "{} {:.3}{unknown}", self.label, self.probability)
    }
}
