//! A trained model: a feature recipe, and what was learned from the features.

use std::{collections::BTreeSet, fmt, sync::Arc};

use rayon::prelude::*;
use recordings::{DataSet, Reader};
use serde::{Deserialize, Serialize};

use crate::classifier::{Batch, Labelled, Online};
use crate::detector::Detector;
use crate::examples::no_labels;
use crate::features;
use crate::{
    Answer, Classification, DataOptions, Error, Evaluation, Examples, Extractor, Listener,
    ModelParams, Recipe, Result,
};

/// A classifier or an anomaly detector for recordings. Clones share their data.
#[derive(Clone)]
pub struct Model(Arc<Parts>);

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
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Head {
    Batch(Box<Batch>),
    Online(Box<Online>),
    Detector(Box<Detector>),
}

impl Model {
    /// The type tag under which a model is stored.
    pub const TYPE_TAG: &str = "earmark.model";

    /// The default settings for training.
    pub fn params() -> ModelParams {
        ModelParams::default()
    }

    pub(crate) fn new(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }

    /// How the model turns samples into features.
    pub fn recipe(&self) -> &Recipe {
        &self.0.recipe
    }

    /// The classes, sorted. An anomaly detector has none.
    pub fn classes(&self) -> &[String] {
        match &self.0.head {
            Head::Batch(classifier) => classifier.classes(),
            Head::Online(classifier) => classifier.classes(),
            Head::Detector(_) => &[],
        }
    }

    /// The score above which an anomaly detector raises an alarm; `None` for a classifier.
    pub fn threshold(&self) -> Option<f64> {
        match &self.0.head {
            Head::Detector(detector) => Some(detector.threshold()),
            Head::Batch(_) | Head::Online(_) => None,
        }
    }

    /// Whether the model can [learn more](Self::update).
    pub fn is_online(&self) -> bool {
        matches!(self.0.head, Head::Online(_))
    }

    /// The median length of the training examples in seconds: the window that suits a stream.
    pub fn window(&self) -> f64 {
        self.0.window
    }

    /// The answer for a clip of mono samples at `rate` Hz.
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or `rate` cannot be resampled to the model's.
    pub fn predict(&self, samples: &[f32], rate: f64) -> Result<Answer> {
        let mut extractor = Extractor::new(self.recipe(), rate)?;
        extractor.push(samples)?;
        self.answer(&extractor.finish()?)
    }

    /// The answer for all that is left of a recording, in flat memory.
    ///
    /// # Errors
    /// If the recording cannot be read, or its rate cannot be resampled to the model's.
    pub fn predict_recording(&self, reader: &mut Reader) -> Result<Answer> {
        let mut extractor = Extractor::new(self.recipe(), reader.rate())?;
        while let Some(block) = reader.next_block()? {
            extractor.push(block)?;
        }
        let features = extractor.finish()?;
        if features::is_silent(&features) {
            log::warn!("{:?} is silent", reader.path());
        }
        self.answer(&features)
    }

    /// Starts on a stream of mono samples at `rate` Hz, with an answer every `window` seconds.
    ///
    /// # Errors
    /// If `window` is shorter than a frame, or `rate` cannot be resampled to the model's.
    pub fn listen(&self, rate: f64, window: f64) -> Result<Listener> {
        Listener::new(self.clone(), rate, window)
    }

    /// Scores the model on labelled recordings, cut into windows if the training ones were.
    ///
    /// For an anomaly detector the label `normal` is normal and any other is not. Recordings
    /// without labels are taken to be normal, which measures the false-alarm rate.
    ///
    /// # Errors
    /// If recordings cannot be read, or a classifier knows none of their labels.
    pub fn evaluate(&self, data: &DataSet, options: &DataOptions) -> Result<Evaluation> {
        if self.threshold().is_none() {
            self.check_labels(data)?;
        }
        let examples = self.read(data, options, "so the result flatters it")?;
        self.evaluate_examples(examples)
    }

    /// The model that training on the old recordings and these together would give, and how this
    /// model did on these before it learned from them. They may bring new classes.
    ///
    /// # Errors
    /// [`Error::BatchModel`] unless the model was trained [online](ModelParams::online). Also if
    /// the recordings cannot be read or have no labels.
    pub fn update(&self, data: &DataSet, options: &DataOptions) -> Result<(Self, Evaluation)> {
        let Head::Online(classifier) = &self.0.head else {
            return Err(Error::BatchModel);
        };
        let examples = self.read(data, options, "and now count twice")?;
        let data = Labelled::new(&examples)?;
        for label in data
            .classes
            .iter()
            .filter(|label| !self.classes().contains(label))
        {
            let is_alike = |class: &&String| class.to_lowercase() == label.to_lowercase();
            if let Some(class) = self.classes().iter().find(is_alike) {
                log::warn!("the new label {label:?} differs from the class {class:?} only in case");
            }
        }
        let updated = Self::new(Parts {
            head: Head::Online(classifier.updated(&data)?.into()),
            seen: &self.0.seen | &examples.hashes(),
            recipe: self.recipe().clone(),
            ..*self.0
        });
        Ok((updated, self.evaluate_examples(examples)?))
    }

    pub(crate) fn answer(&self, features: &[f32]) -> Result<Answer> {
        let mut rows = match &self.0.head {
            Head::Batch(classifier) => classifier.probabilities(features)?,
            Head::Online(classifier) => classifier.probabilities(features)?,
            Head::Detector(detector) => {
                return Ok(Answer::Detection(detector.detect(features, self.recipe())?));
            }
        };
        core_types::check::count("rows of features", 1, rows.len())?;
        Ok(Answer::Classification(Classification::new(
            self.classes(),
            rows.remove(0),
        )?))
    }

    fn read(&self, data: &DataSet, options: &DataOptions, if_seen: &str) -> Result<Examples> {
        let mut examples = Examples::for_model(data, self.recipe(), self.0.cut, options)?;
        let seen = examples
            .firsts()
            .filter(|example| self.0.seen.contains(&example.hash))
            .count();
        examples.already_learned = seen;
        if seen > 0 {
            log::warn!(
                "{seen} of the {} recordings were in the model's training data, {if_seen}",
                examples.recordings()
            );
        }
        Ok(examples)
    }

    fn evaluate_examples(&self, examples: Examples) -> Result<Evaluation> {
        let rows = examples.features().par_chunks(examples.width());
        let answers = rows.map(|row| self.answer(row)).collect::<Result<_>>()?;
        Evaluation::new(examples, answers)
    }

    fn check_labels(&self, data: &DataSet) -> Result<()> {
        let labels = data.entries().iter().map(|entry| entry.label());
        let labels: BTreeSet<&str> = labels.collect::<Option<_>>().ok_or_else(no_labels)?;
        let is_new = |label: &&str| !self.classes().iter().any(|class| class == label);
        let new: Vec<&str> = labels.iter().copied().filter(is_new).collect();
        if new.len() == labels.len() {
            return Err(Error::Unsuitable(format!(
                "the model knows none of the labels {new:?}; its classes are {:?}",
                self.classes()
            )));
        }
        if !new.is_empty() {
            log::warn!(
                "the model does not know the labels {new:?}, so their recordings count as wrong"
            );
        }
        Ok(())
    }

    /// Answering for one clip passes through every part, so it finds any that do not fit together.
    fn check(&self) -> Result<()> {
        for window in self.0.cut.into_iter().chain([self.0.window]) {
            self.recipe().check_window(window)?;
        }
        if let Some(detection) = self.predict(&[0.0], self.recipe().rate())?.detection() {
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
        Parts::serialize(&self.0, serializer)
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
