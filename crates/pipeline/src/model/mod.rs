//! A trained model: a feature recipe, and what was learned from the features.

mod answer;
mod data_sets;
mod inputs;
mod listener;
mod threshold;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

pub use answer::{Answer, Classification, Departure, Detection};
pub use listener::{Listener, TimedAnswer};
pub(crate) use threshold::threshold;

use crate::classifier::{Batch, Online};
use crate::detector::{Detector, FirstDetector};
use crate::events::{Cutting, Finding};
use crate::features::LEAST_AUDIO_RATE;
use crate::signal::Channels;
use crate::unknown::Heard;
use crate::{Error, Extractor, ModelParams, Recipe, Result, Signal, Source};

/// A model of the first recipe does not know its source. Clips of more seconds than this are mostly
/// of something that goes on.
const LONGEST_FIRST_BURST: f64 = 0.9;

/// A classifier or an anomaly detector for recordings. Clones share their data.
#[derive(Clone)]
pub struct Model {
    parts: Arc<Parts>,
    /// Planning an extractor costs as much as a short clip does, so they are used again.
    spare_extractors: Arc<Mutex<Vec<Extractor>>>,
}

/// Models of the first recipe lack the fields that have defaults.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Parts {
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
    #[serde(default)]
    pub heard: Heard,
    /// How to find events, if that was learned from annotations.
    #[serde(default)]
    pub finding: Option<Finding>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Head {
    Batch(Box<Batch>),
    Online(Box<Online>),
    Detector(Box<FirstDetector>),
    Runs(Box<Detector>),
}

impl Model {
    /// The type tag under which a model is stored.
    pub const TYPE_TAG: &str = "earmark.model";

    /// The default settings for training.
    pub fn params() -> ModelParams {
        ModelParams::default()
    }

    pub(crate) fn new(parts: Parts) -> Self {
        Self {
            parts: Arc::new(parts),
            spare_extractors: Arc::default(),
        }
    }

    /// How the model turns samples into features.
    pub fn recipe(&self) -> &Recipe {
        &self.parts.recipe
    }

    /// The classes, sorted. An anomaly detector has none.
    pub fn classes(&self) -> &[String] {
        match &self.parts.head {
            Head::Batch(classifier) => classifier.classes(),
            Head::Online(classifier) => classifier.classes(),
            Head::Detector(_) | Head::Runs(_) => &[],
        }
    }

    /// The score above which an anomaly detector raises an alarm; `None` for a classifier.
    pub fn threshold(&self) -> Option<f64> {
        match &self.parts.head {
            Head::Detector(detector) => Some(detector.threshold),
            Head::Runs(detector) => Some(detector.threshold()),
            Head::Batch(_) | Head::Online(_) => None,
        }
    }

    /// Whether the model can [learn more](Self::update): an online classifier, or a detector of any
    /// recipe but the first.
    pub fn can_update(&self) -> bool {
        matches!(self.parts.head, Head::Online(_) | Head::Runs(_))
    }

    /// Whether the model is a classifier that was trained [online](ModelParams::online).
    pub fn is_online(&self) -> bool {
        matches!(self.parts.head, Head::Online(_))
    }

    /// The median length of the training examples in seconds: the window that suits a stream.
    pub fn window(&self) -> f64 {
        self.parts.window
    }

    /// The channels that the model takes: their names, or else their indices in the files that it
    /// was trained on. There are none for averaged audio.
    pub fn channels(&self) -> &[String] {
        self.parts.channels.labels()
    }

    pub(crate) fn answer(&self, features: &[f32]) -> Result<Answer> {
        let detection = match &self.parts.head {
            Head::Detector(detector) => detector.detect(features, self.recipe())?,
            Head::Runs(detector) => detector.detect(features, self.recipe(), self.channels())?,
            Head::Batch(_) | Head::Online(_) => {
                return self.classification(features).map(Answer::Classification);
            }
        };
        Ok(Answer::Detection(detection))
    }

    pub(crate) fn classification(&self, features: &[f32]) -> Result<Classification> {
        let mut rows = self.classify(features, features.len())?;
        core_types::check::count("rows of features", 1, rows.len())?;
        Ok(rows.remove(0))
    }

    /// A classifier's answer for each row of `width` features.
    pub(crate) fn classify(&self, features: &[f32], width: usize) -> Result<Vec<Classification>> {
        let mut answers = match &self.parts.head {
            Head::Batch(classifier) => classifier.classify(features)?,
            Head::Online(classifier) => classifier.classify(features, width)?,
            Head::Detector(_) | Head::Runs(_) => {
                return Err(Error::Unsuitable(
                    "an anomaly detector has no classes".into(),
                ));
            }
        };
        for (answer, row) in answers.iter_mut().zip(features.chunks(width)) {
            let level = self.recipe().level(row);
            answer.unknown |= self.parts.heard.is_too_faint(&answer.label, level);
        }
        Ok(answers)
    }

    pub(crate) fn lasts(&self, class: &str) -> bool {
        self.parts.finding.is_none() && self.parts.heard.lasts(class)
    }

    pub(crate) fn finding(&self) -> Finding {
        let (recipe, window) = (self.recipe(), self.window());
        let comes_and_goes = match recipe.source() {
            Some(Source::Sound) => !self.classes().iter().all(|class| self.lasts(class)),
            Some(Source::Sensor) => false,
            None => recipe.rate() >= LEAST_AUDIO_RATE && window <= LONGEST_FIRST_BURST,
        };
        self.parts.finding.unwrap_or(match comes_and_goes {
            true => Finding::Bursts(Cutting::for_clips_of(window)),
            false => Finding::States,
        })
    }

    /// Answering for one clip passes through every part, so it finds any that do not fit together.
    fn check(&self) -> Result<()> {
        let recipe = self.recipe();
        for window in self.parts.cut.into_iter().chain([self.parts.window]) {
            recipe.check_window(window)?;
        }
        let signal = Signal::new(recipe.rate(), recipe.channels());
        let answer = self.predict_frames(&vec![0.0; recipe.channels()], &signal)?;
        if let Some(detection) = answer.detection() {
            let threshold = self.threshold().unwrap_or_default();
            core_types::check::finite_values("the detector", &[detection.score, threshold])?;
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("recipe", self.recipe())
            .field("classes", &self.classes())
            .field("threshold", &self.threshold())
            .finish_non_exhaustive()
    }
}

impl Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Parts::serialize(&self.parts, serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let model = Self::new(Parts::deserialize(deserializer)?);
        model.check().map_err(serde::de::Error::custom)?;
        Ok(model)
    }
}

impl core_types::Tagged for Model {
    const TYPE_TAG: &'static str = Model::TYPE_TAG;
}
