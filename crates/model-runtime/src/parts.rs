//! What a stored model consists of, and the one list of the kinds of model.

use std::{collections::BTreeSet, fmt, sync::Arc};

use clip_features::Recipe;
use serde::{Deserialize, Serialize};

use crate::channels::Channels;
use crate::classifier::{Batch, ClassLevels, Online};
use crate::detector::{Detector, FirstDetector};
use crate::frames::FrameModel;
use crate::regressor::Regressor;
use crate::segmentation::Segmentation;

/// What a model does, and so which [`Answer`](crate::Answer) it gives. It displays as a noun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// It gives the most probable of its classes.
    Classifier,
    /// It scores how unlike its normal recordings a clip is.
    Detector,
    /// It estimates a number.
    Regressor,
    /// It lists every class that is heard.
    MultiLabel,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Classifier => "classifier",
            Self::Detector => "anomaly detector",
            Self::Regressor => "regressor",
            Self::MultiLabel => "multi-label classifier",
        })
    }
}

/// Models of the first recipe lack the fields that have defaults.
#[derive(Clone, Serialize, Deserialize)]
pub struct Parts {
    /// It comes first, so that its version refuses a later model before anything else can.
    pub recipe: Recipe,
    /// The length of the windows that training recordings were cut into, if they were.
    pub cut: Option<f64>,
    /// The usual length of an example, in seconds.
    pub window: f64,
    /// The hashes of the recordings learned from.
    pub seen: BTreeSet<u64>,
    pub head: Head,
    #[serde(default)]
    pub channels: Channels,
    #[serde(default)]
    pub seed: u64,
    #[serde(default, rename = "heard")]
    pub class_levels: ClassLevels,
    /// How to find events, if that was learned from annotations.
    #[serde(default, rename = "finding")]
    pub segmentation: Option<Segmentation>,
    /// A class that raises no events, beside the one called `(background)`.
    #[serde(default)]
    pub background: Option<String>,
    /// The share of a usual clip that its sound takes up, if all classes have room around theirs.
    #[serde(default)]
    pub sounding_share: Option<f64>,
    /// The most doubt that an event of a class that goes on may have, if it lasts as long as a clip.
    #[serde(default)]
    pub lasting_doubt: Option<f64>,
}

impl Parts {
    /// These parts around another head.
    pub fn with_head(&self, head: Head) -> Self {
        Self {
            head,
            recipe: self.recipe.clone(),
            seen: self.seen.clone(),
            channels: self.channels.clone(),
            class_levels: self.class_levels.clone(),
            background: self.background.clone(),
            ..*self
        }
    }
}

/// What was learned from the features.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Head {
    Batch(Box<Batch>),
    Online(Box<Online>),
    #[serde(rename = "detector")]
    FirstDetector(Box<FirstDetector>),
    #[serde(rename = "runs")]
    Detector(Box<Detector>),
    Regressor(Box<Regressor>),
    Frames(Arc<FrameModel>),
}

impl Head {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Batch(_) | Self::Online(_) => Kind::Classifier,
            Self::FirstDetector(_) | Self::Detector(_) => Kind::Detector,
            Self::Regressor(_) => Kind::Regressor,
            Self::Frames(model) if model.background().is_none() => Kind::MultiLabel,
            Self::Frames(_) => Kind::Classifier,
        }
    }
}
