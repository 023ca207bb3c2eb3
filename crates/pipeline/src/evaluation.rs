//! How well a model's answers match the labels.

use measures::{ConfusionMatrix, RocCurve};
use sampling::Summary;

use crate::splits::Splits;
use crate::{Answer, Examples, Result, SplitBy};

const CALIBRATION_BINS: usize = 10;

/// Whether an anomaly detector should take a recording with this label for normal.
pub(crate) fn is_normal(label: Option<&str>) -> bool {
    label.is_none_or(|label| label.trim().eq_ignore_ascii_case("normal"))
}

/// A model's answers for some examples, and how good they are.
#[derive(Clone, Debug)]
pub struct Evaluation {
    examples: Examples,
    answers: Vec<Answer>,
    right: Vec<bool>,
    classes: Option<ClassifierScores>,
    anomalies: Option<DetectorScores>,
    cross_validation: Option<CrossValidation>,
}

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

/// The folds behind an out-of-fold evaluation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrossValidation {
    /// What decided the folds.
    pub split_by: SplitBy,
    /// The fold that tested each example, from 0.
    pub folds: Vec<usize>,
    /// The share of right answers in each fold.
    pub accuracies: Vec<f64>,
    /// Their sample standard deviation.
    pub deviation: f64,
}

impl Evaluation {
    pub(crate) fn new(examples: Examples, answers: Vec<Answer>) -> Result<Self> {
        let normal: Vec<bool> = examples
            .as_slice()
            .iter()
            .map(|e| is_normal(e.label()))
            .collect();
        Self::score(examples, answers, &normal)
    }

    /// A detector's training examples are all normal, whatever their labels.
    pub(crate) fn out_of_fold(
        examples: Examples,
        answers: Vec<Answer>,
        splits: Splits,
    ) -> Result<Self> {
        let normal = vec![true; answers.len()];
        let mut evaluation = Self::score(examples, answers, &normal)?;
        let accuracy = |fold| {
            let (_, test) = splits.train_and_test(fold);
            share(test.into_iter().map(|row| evaluation.right[row])).unwrap_or_default()
        };
        let accuracies: Vec<f64> = (0..splits.count).map(accuracy).collect();
        evaluation.cross_validation = Some(CrossValidation {
            split_by: splits.by,
            folds: splits.fold,
            deviation: Summary::new(&accuracies)?.deviation().unwrap_or_default(),
            accuracies,
        });
        Ok(evaluation)
    }

    /// The examples.
    pub fn examples(&self) -> &Examples {
        &self.examples
    }

    /// The answer for each example.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// Whether each answer is right.
    pub fn right(&self) -> &[bool] {
        &self.right
    }

    /// The scores of a classifier; `None` for an anomaly detector.
    pub fn classifier(&self) -> Option<&ClassifierScores> {
        self.classes.as_ref()
    }

    /// The scores of an anomaly detector; `None` for a classifier.
    pub fn detector(&self) -> Option<&DetectorScores> {
        self.anomalies.as_ref()
    }

    /// The folds, if the answers come from a cross-validation.
    pub fn cross_validation(&self) -> Option<&CrossValidation> {
        self.cross_validation.as_ref()
    }

    /// The examples with a wrong answer, by index, the most confident first.
    pub fn mistakes(&self) -> Vec<usize> {
        // A false alarm is the more confident the higher its score, and a miss the lower.
        let confidence = |&index: &usize| match &self.answers[index] {
            Answer::Classification(class) => class.probability,
            Answer::Detection(detection) if detection.anomalous => detection.score,
            Answer::Detection(detection) => 1.0 / detection.score,
        };
        let mut wrong: Vec<usize> = (0..self.right.len())
            .filter(|&index| !self.right[index])
            .collect();
        wrong.sort_by(|a, b| confidence(b).total_cmp(&confidence(a)));
        wrong
    }

    /// Every figure that is defined, under its name in a metric history.
    ///
    /// A classifier has `accuracy`, `balanced_accuracy` and `calibration_error`. A detector has
    /// `auc`, `partial_auc`, `detection_rate` and `false_alarm_rate`.
    pub fn metrics(&self) -> Vec<(&'static str, f64)> {
        let (classes, anomalies) = (self.classifier(), self.detector());
        let figures = [
            ("accuracy", classes.map(|scores| scores.accuracy)),
            (
                "balanced_accuracy",
                classes.map(|scores| scores.balanced_accuracy),
            ),
            (
                "calibration_error",
                classes.map(|scores| scores.calibration_error),
            ),
            ("auc", anomalies.and_then(DetectorScores::auc)),
            (
                "partial_auc",
                anomalies.and_then(DetectorScores::partial_auc),
            ),
            (
                "detection_rate",
                anomalies.and_then(|scores| scores.detection_rate),
            ),
            (
                "false_alarm_rate",
                anomalies.and_then(|scores| scores.false_alarm_rate),
            ),
        ];
        figures
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }

    fn score(examples: Examples, answers: Vec<Answer>, normal: &[bool]) -> Result<Self> {
        let is_right = |(index, answer): (usize, &Answer)| match answer {
            Answer::Classification(class) => {
                examples.as_slice()[index].label() == Some(&class.label)
            }
            Answer::Detection(detection) => detection.anomalous != normal[index],
        };
        let right: Vec<bool> = answers.iter().enumerate().map(is_right).collect();
        let (classes, anomalies) = match answers[0] {
            Answer::Classification(_) => (
                Some(ClassifierScores::new(
                    &answers,
                    &examples.labels()?,
                    &right,
                )?),
                None,
            ),
            Answer::Detection(_) => (None, Some(DetectorScores::new(&answers, normal)?)),
        };
        Ok(Self {
            examples,
            answers,
            right,
            classes,
            anomalies,
            cross_validation: None,
        })
    }
}

impl ClassifierScores {
    fn new(answers: &[Answer], actual: &[String], right: &[bool]) -> Result<Self> {
        let classes = answers.iter().filter_map(Answer::classification);
        let (predicted, confidences): (Vec<String>, Vec<f64>) = classes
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
        })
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

    fn new(answers: &[Answer], normal: &[bool]) -> Result<Self> {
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

fn share(outcomes: impl Iterator<Item = bool>) -> Option<f64> {
    let (count, hits) = outcomes.fold((0.0, 0.0), |(count, hits), hit| {
        (count + 1.0, hits + f64::from(hit))
    });
    (count > 0.0).then(|| hits / count)
}
