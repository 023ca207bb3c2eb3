//! From a data set to a cross-validated model.

use std::collections::BTreeSet;

use recordings::{DataSet, Entry};
use serde::{Deserialize, Serialize};
use spectrop::learn::Chain;

use crate::classifier::{Batch, Labelled, Online};
use crate::detector::Detector;
use crate::evaluation::is_normal;
use crate::examples::no_labels;
use crate::model::{Head, Parts};
use crate::splits::Splits;
use crate::{Answer, Classification, DataOptions, Error, Evaluation, Examples, Model, Result};

/// The settings for training a [`Model`]. The default is the most accurate classifier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct ModelParams {
    anomaly: bool,
    online: bool,
    projection: Option<Chain>,
    window: Option<f64>,
    false_alarm_rate: f64,
    seed: u64,
}

impl Default for ModelParams {
    fn default() -> Self {
        Self {
            anomaly: false,
            online: false,
            projection: None,
            window: None,
            false_alarm_rate: 0.05,
            seed: sampling::FIXED_SEED,
        }
    }
}

impl ModelParams {
    /// Whether to train an anomaly detector. It learns from the recordings labelled `normal`, or
    /// from all of them if none is.
    pub fn anomaly(mut self, anomaly: bool) -> Self {
        self.anomaly = anomaly;
        self
    }

    /// The share of fresh normal clips for which a detector raises an alarm. The default is 0.05.
    pub fn false_alarm_rate(mut self, rate: f64) -> Self {
        self.false_alarm_rate = rate;
        self
    }

    /// Whether to train a classifier that can be [updated](Model::update). It is linear, and so
    /// a little less accurate.
    pub fn online(mut self, online: bool) -> Self {
        self.online = online;
        self
    }

    /// Puts a projection, such as `"lda:9+pca:7".parse()?`, between the features and the classifier.
    pub fn projection(mut self, chain: impl Into<Option<Chain>>) -> Self {
        self.projection = chain.into();
        self
    }

    /// Cuts each recording into examples of this many seconds, all in one fold.
    pub fn window(mut self, seconds: impl Into<Option<f64>>) -> Self {
        self.window = seconds.into();
        self
    }

    /// The seed of the folds and of the classifier's landmarks.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Cross-validates, and then fits a model on all the recordings.
    ///
    /// The evaluation is out of fold. The folds are the manifest's if it has any. Otherwise there
    /// are five, which keep each group whole, or else each recording. The work runs on rayon's
    /// current thread pool, with the same result for any number of threads.
    ///
    /// # Errors
    /// If recordings cannot be read, there is one class or a class too small to split, or the
    /// settings contradict each other.
    pub fn train(&self, data: &DataSet, options: &DataOptions) -> Result<(Model, Evaluation)> {
        self.check()?;
        let entries: Vec<&Entry> = match self.anomaly {
            true => normal_entries(data),
            false => data.entries().iter().collect(),
        };
        if !self.anomaly {
            check_classes(entries.iter().map(|entry| entry.label()))?;
        }
        let examples = Examples::for_training(&entries, self.window, options)?;
        examples.warn_of_duplicates();
        let (head, answers, splits) = match self.anomaly {
            true => self.train_detector(&examples, options)?,
            false => self.train_classifier(&examples, options)?,
        };

        let lengths = examples.lengths();
        let mut recipe = examples.recipe.clone();
        // No example is longer than this, so their features stand. An online model may yet meet one.
        if self.window.is_none() && !self.online {
            recipe = recipe.for_clips_of(lengths[lengths.len() - 1]);
        }
        let model = Model::new(Parts {
            cut: self.window,
            window: self
                .window
                .unwrap_or(lengths[lengths.len() / 2].max(recipe.frame_seconds())),
            seen: examples.hashes(),
            recipe,
            head,
        });
        Ok((model, Evaluation::out_of_fold(examples, answers, splits)?))
    }

    fn train_classifier(
        &self,
        examples: &Examples,
        options: &DataOptions,
    ) -> Result<(Head, Vec<Answer>, Splits)> {
        check_classes(examples.as_slice().iter().map(|example| example.label()))?;
        let data = Labelled::new(examples)?;
        let splits = Splits::for_classes(examples, &data.labels, self.seed)?;
        let (head, out_of_fold) = if self.online {
            let (classifier, out_of_fold) = Online::train(&data, &splits, options)?;
            (Head::Online(classifier.into()), out_of_fold)
        } else {
            let chain = self.projection.as_ref();
            let (classifier, out_of_fold) =
                Batch::train(&data, &splits, chain, self.seed, options)?;
            (Head::Batch(classifier.into()), out_of_fold)
        };
        let answer = |row| {
            Ok(Answer::Classification(Classification::new(
                &data.classes,
                row,
            )?))
        };
        Ok((
            head,
            out_of_fold.into_iter().map(answer).collect::<Result<_>>()?,
            splits,
        ))
    }

    fn train_detector(
        &self,
        examples: &Examples,
        options: &DataOptions,
    ) -> Result<(Head, Vec<Answer>, Splits)> {
        Detector::check_size(examples)?;
        let splits = Splits::for_normals(examples, self.seed)?;
        let (detector, detections) =
            Detector::train(examples, &splits, self.false_alarm_rate, options)?;
        let answers = detections.into_iter().map(Answer::Detection).collect();
        Ok((Head::Detector(detector.into()), answers, splits))
    }

    fn check(&self) -> core_types::Result<()> {
        use core_types::Error;
        if !(self.false_alarm_rate > 0.0 && self.false_alarm_rate < 1.0) {
            return Err(Error::invalid(
                "the false-alarm rate",
                self.false_alarm_rate,
                "a share above 0 and below 1",
            ));
        }
        let kinds = [
            ("anomaly", self.anomaly),
            ("online", self.online),
            ("projection", self.projection.is_some()),
        ];
        let chosen: Vec<&str> = kinds
            .iter()
            .filter(|kind| kind.1)
            .map(|kind| kind.0)
            .collect();
        if chosen.len() > 1 {
            return Err(Error::invalid(
                "the kind of model",
                chosen.join(" and "),
                "at most one of them",
            ));
        }
        Ok(())
    }
}

fn normal_entries(data: &DataSet) -> Vec<&Entry> {
    let (normal, others): (Vec<&Entry>, Vec<&Entry>) = data
        .entries()
        .iter()
        .partition(|entry| is_normal(entry.label()));
    if normal.is_empty() {
        let labels = BTreeSet::from_iter(others.iter().map(|entry| entry.label())).len();
        if labels > 1 {
            log::warn!(
                "no recording is labelled \"normal\", so those of all {labels} labels count as normal"
            );
        }
        return others;
    }
    if !others.is_empty() {
        log::warn!(
            "{} recordings that are not labelled \"normal\" were left out",
            others.len()
        );
    }
    normal
}

fn check_classes<'a>(labels: impl Iterator<Item = Option<&'a str>>) -> Result<()> {
    let classes: BTreeSet<&str> = labels.collect::<Option<_>>().ok_or_else(no_labels)?;
    match Vec::from_iter(classes)[..] {
        [only] => Err(Error::Unsuitable(format!(
            "there is only one class, {only:?}: a classifier needs at least two (to learn from normal recordings alone, train with --anomaly)"
        ))),
        _ => Ok(()),
    }
}
