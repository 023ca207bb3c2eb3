//! The figures of a classifier and of a detector.

use measures::{ConfusionMatrix, RocCurve};

use crate::{Answer, Result};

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

/// How well an anomaly detector did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DetectorScores {
    /// The ROC curve; `None` unless there were both normal and anomalous examples.
    pub roc: Option<RocCurve>,
    /// The share of normal examples that raised an alarm; `None` if there were none.
    pub false_alarm_rate: Option<f64>,
    /// The share of anomalous examples that raised an alarm; `None` if there were none.
    pub detection_rate: Option<f64>,
}

impl ClassifierScores {
    /// `known` tells whether the model has a label among its classes.
    pub(super) fn new(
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

impl DetectorScores {
    /// The false-alarm rate up to which [`partial_auc`](Self::partial_auc) looks.
    pub const PARTIAL_AUC_LIMIT: f64 = 0.1;

    pub(super) fn new(answers: &[Answer], normal: &[bool]) -> Result<Self> {
        let detections = || answers.iter().filter_map(Answer::detection);
        let scores: Vec<f64> = detections().map(|detection| detection.score).collect();
        let anomalous: Vec<bool> = normal.iter().map(|normal| !normal).collect();
        let alarm_rate = |among: &[bool]| {
            share(
                detections()
                    .zip(among)
                    .filter(|(_, among)| **among)
                    .map(|(detection, _)| detection.anomalous),
            )
        };
        Ok(Self {
            roc: measures::roc_curve(&scores, &anomalous)?,
            false_alarm_rate: alarm_rate(normal),
            detection_rate: alarm_rate(&anomalous),
        })
    }

    /// The area under the ROC curve.
    pub fn auc(&self) -> Option<f64> {
        self.roc.as_ref().map(RocCurve::auc)
    }

    /// The area up to [`PARTIAL_AUC_LIMIT`](Self::PARTIAL_AUC_LIMIT), rescaled so that chance is
    /// 0.5, as scikit-learn's `max_fpr` does.
    pub fn partial_auc(&self) -> Option<f64> {
        self.roc
            .as_ref()?
            .standardised_partial_auc(Self::PARTIAL_AUC_LIMIT)
            .ok()
    }
}

pub(super) fn share(outcomes: impl Iterator<Item = bool>) -> Option<f64> {
    let (count, hits) = outcomes.fold((0.0, 0.0), |(count, hits), hit| {
        (count + 1.0, hits + f64::from(hit))
    });
    (count > 0.0).then(|| hits / count)
}
