//! The figures of a classifier.

use std::collections::BTreeSet;

use clip_features::{Error, Result};
use measures::ConfusionMatrix;
use model_runtime::Answer;
use recordings::{DataSet, Setting};

use crate::examples::no_labels;
use crate::validation::share;

const CALIBRATION_BINS: usize = 10;

/// A class is neglected if it is the answer less than this share as often as it should be.
const NEGLECTED_SHARE: f64 = 0.2;

/// How well a classifier did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassifierScores {
    /// The share of right answers.
    pub accuracy: f64,
    /// The mean share of right answers over the classes.
    pub balanced_accuracy: f64,
    /// The expected calibration error of the answers' probabilities, in 10 bins of equal width.
    pub calibration_error: f64,
    /// What each class was taken for.
    pub confusion: ConfusionMatrix<String>,
    /// Of the examples whose label the model knows, the share that it did not call unknown.
    pub known_kept: Option<f64>,
    /// Of those whose label it lacks, the share that it called unknown; `None` if there were none.
    pub unknown_refused: Option<f64>,
}

impl ClassifierScores {
    /// `known` tells whether the model has a label among its classes.
    pub(crate) fn new(
        answers: &[Answer],
        actual: &[String],
        right: &[bool],
        known: &dyn Fn(&String) -> bool,
    ) -> Result<Self> {
        let classes = answers.iter().filter_map(Answer::classification);
        let agreeing = |is_known: bool| {
            let among = classes
                .clone()
                .zip(actual)
                .filter(|(_, label)| known(label) == is_known);
            share(among.map(|(class, _)| class.unknown != is_known))
        };
        let (predicted, confidences): (Vec<String>, Vec<f64>) = classes
            .clone()
            .map(|class| (class.label.clone(), class.probability))
            .unzip();
        Ok(Self {
            accuracy: measures::accuracy(&predicted, actual)?,
            balanced_accuracy: measures::balanced_accuracy(&predicted, actual)?,
            calibration_error: measures::confidence_calibration_error(
                &confidences,
                right,
                CALIBRATION_BINS,
            )?,
            confusion: ConfusionMatrix::new(&predicted, actual)?,
            known_kept: agreeing(true),
            unknown_refused: agreeing(false),
        })
    }

    /// The classes that are never or hardly ever the answer, although they have examples.
    pub fn neglected_classes(&self) -> Vec<&str> {
        let labels = self.confusion.classes().iter().zip(self.confusion.rows());
        let is_neglected = |class: usize, row: &[u64]| {
            let answered: u64 = self.confusion.rows().map(|row| row[class]).sum();
            (answered as f64) < NEGLECTED_SHARE * row.iter().sum::<u64>() as f64
        };
        let neglected = labels
            .enumerate()
            .filter(|(class, (_, row))| is_neglected(*class, row));
        neglected.map(|(_, (label, _))| label.as_str()).collect()
    }

    pub(crate) fn warn_of_neglect(&self) {
        for class in self.neglected_classes() {
            log::warn!(
                "the class {class:?} is never or hardly ever the answer; {} counts each class the same",
                Setting::new("balance")
            );
        }
    }

    pub(crate) fn metrics(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("accuracy", Some(self.accuracy)),
            ("balanced_accuracy", Some(self.balanced_accuracy)),
            ("calibration_error", Some(self.calibration_error)),
            ("known_kept", self.unknown_refused.and(self.known_kept)),
            ("unknown_refused", self.unknown_refused),
        ]
    }

    /// Whether one class has over one and a half times the examples of another. Balanced accuracy
    /// then says more than accuracy.
    pub fn is_unbalanced(&self) -> bool {
        let sizes = || {
            self.confusion
                .rows()
                .map(|row| row.iter().sum::<u64>())
                .filter(|&size| size > 0)
        };
        sizes().max().unwrap_or(0) * 2 > sizes().min().unwrap_or(0) * 3
    }
}

/// Refuses a data set on which a classifier of these `classes` cannot be scored.
pub(crate) fn check_labels(classes: &[String], data: &DataSet) -> Result<()> {
    let mut labels = BTreeSet::new();
    for entry in data.entries() {
        match entry.annotations() {
            Some(events) => labels.extend(events.iter().map(|event| event.label())),
            None => labels.extend([entry.label().ok_or_else(no_labels)?]),
        }
    }
    let is_new = |label: &&str| !classes.iter().any(|class| class == label);
    let new: Vec<&str> = labels.iter().copied().filter(is_new).collect();
    if new.is_empty() {
        return Ok(());
    }
    if new.len() == labels.len() {
        return Err(Error::Unsuitable(format!(
            "the model knows none of the labels {new:?}; its classes are {:?}",
            classes
        )));
    }
    log::warn!("the model does not know the labels {new:?}, so their recordings count as wrong");
    Ok(())
}
