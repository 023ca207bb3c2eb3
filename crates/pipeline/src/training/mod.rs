//! From a data set to a cross-validated model.

mod classifier;
mod splits;

use std::collections::BTreeSet;

use recordings::{DataSet, Entry};
use serde::{Deserialize, Serialize};
use spectrop::learn::Chain;

pub use splits::SplitBy;
pub(crate) use splits::{Splits, spread};

use crate::detector::Detector;
use crate::evaluation::is_normal;
use crate::examples::{Annotated, Request, no_labels};
use crate::model::{Head, Parts};
use crate::unknown::Heard;
use crate::{Answer, DataOptions, Error, Evaluation, Examples, Model, Result, Source};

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
    source: Option<Source>,
    balance: bool,
    unknown_rate: Option<f64>,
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
            source: None,
            balance: false,
            unknown_rate: None,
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

    /// What made the recordings. By default a detector takes them for a sensor's, and a classifier
    /// decides from a few of them; [`Examples::source_reason`] says how.
    pub fn source(mut self, source: impl Into<Option<Source>>) -> Self {
        self.source = source.into();
        self
    }

    /// Whether a classifier counts each class the same, however few examples it has.
    pub fn balance(mut self, balance: bool) -> Self {
        self.balance = balance;
        self
    }

    /// The share of new clips of known classes that a classifier may call
    /// [unknown](crate::Classification::unknown). The default is 0.08, or 0.005 for annotated
    /// recordings, whose background is learned as a class. At 0 only blank sounds are unknown.
    pub fn unknown_rate(mut self, rate: impl Into<Option<f64>>) -> Self {
        self.unknown_rate = rate.into();
        self
    }

    /// The seed of the folds, of the changed copies and of the classifier's landmarks.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Cross-validates, and then fits a model on all the recordings.
    ///
    /// The recordings have a label each, or annotations. Every signal of a table or an array is used
    /// unless the options choose some.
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
        if !self.anomaly && !data.is_annotated() {
            check_classes(entries.iter().map(|entry| entry.label()))?;
        }
        let request = Request {
            for_classifier: !self.anomaly,
            source: self.source,
            window: self.window,
            seed: self.seed,
        };
        let (examples, annotated) = Examples::for_training(&entries, &request, options)?;
        examples.warn_of_copies();
        examples.warn_of_lost_energy();
        match self.anomaly {
            true => self.train_detector(examples, annotated.as_ref(), options),
            false => self.train_classifier(examples, annotated.as_ref(), options),
        }
    }

    fn train_detector(
        &self,
        mut examples: Examples,
        annotated: Option<&Annotated<'_>>,
        options: &DataOptions,
    ) -> Result<(Model, Evaluation)> {
        if annotated.is_some() {
            keep_normal_stretches(&mut examples)?;
        }
        let (detector, splits, detections) =
            Detector::train(&examples, self.false_alarm_rate, self.seed, options)?;
        let model = Model::new(self.parts(Head::Runs(detector.into()), &examples, annotated));
        let answers = detections.into_iter().map(Answer::Detection).collect();
        Ok((model, Evaluation::out_of_fold(examples, answers, splits)?))
    }

    /// The model around `head`, which has not yet been told what it has heard.
    fn parts(&self, head: Head, examples: &Examples, annotated: Option<&Annotated<'_>>) -> Parts {
        let lengths = examples.lengths();
        let mut recipe = examples.recipe.clone();
        // No example is longer than this, so their features stand. An online model may yet meet one.
        if self.window.is_none() && !self.online {
            recipe = recipe.for_clips_of(lengths[lengths.len() - 1]);
        }
        let usual = lengths[lengths.len() / 2].max(recipe.frame_seconds());
        let scheme = annotated.map(|found| found.scheme);
        Parts {
            cut: self.window,
            window: self
                .window
                .or(scheme.map(|scheme| scheme.window))
                .unwrap_or(usual),
            seen: examples.hashes(),
            channels: examples.channels.clone(),
            seed: self.seed,
            heard: Heard::default(),
            finding: scheme.map(|scheme| scheme.finding),
            recipe,
            head,
        }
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
        if let Some(rate) = self.unknown_rate.filter(|rate| !(0.0..1.0).contains(rate)) {
            return Err(Error::invalid(
                "the unknown rate",
                rate,
                "a share from 0 and below 1",
            ));
        }
        if self.anomaly && (self.balance || self.unknown_rate.is_some()) {
            let expected = "neither balance nor an unknown rate, since it has no classes";
            return Err(Error::invalid(
                "the kind of model",
                "an anomaly detector",
                expected,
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

/// Of annotated recordings, a detector learns what lies between the events.
pub(crate) fn keep_normal_stretches(examples: &mut Examples) -> Result<()> {
    if examples.retain(is_normal) {
        return Ok(());
    }
    Err(Error::Unsuitable(
        "the annotated events leave no whole window of normal time for a detector to learn".into(),
    ))
}

/// Those labelled `normal`, or else all.
pub(crate) fn normal_entries(data: &DataSet) -> Vec<&Entry> {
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
            "there is only one class, {only:?}: a classifier needs at least two (to learn from normal recordings alone, train with the `anomaly` setting)"
        ))),
        _ => Ok(()),
    }
}
