//! How well a model's answers match the labels.

mod events;
mod scores;

use sampling::Summary;

pub use events::EventScores;
use scores::share;
pub use scores::{ClassifierScores, DetectorScores};

use crate::training::Splits;
use crate::{Answer, Change, Examples, Result, SplitBy};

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
    pub(crate) robustness: Vec<(Change, f64)>,
    pub(crate) events: Option<EventScores>,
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
    /// `classes` are those of the model that answered.
    pub(crate) fn new(
        examples: Examples,
        answers: Vec<Answer>,
        classes: &[String],
    ) -> Result<Self> {
        let normal: Vec<bool> = examples
            .as_slice()
            .iter()
            .map(|e| is_normal(e.label()))
            .collect();
        Self::score(examples, answers, &normal, &|label| classes.contains(label))
    }

    /// A detector's training examples are all normal, whatever their labels.
    pub(crate) fn out_of_fold(
        examples: Examples,
        answers: Vec<Answer>,
        splits: Splits,
    ) -> Result<Self> {
        let normal = vec![true; answers.len()];
        let mut evaluation = Self::score(examples, answers, &normal, &|_| true)?;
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

    /// From a classifier's training: the share of right answers for held-out examples that were
    /// changed in each way. It shows what the model depends on.
    pub fn robustness(&self) -> &[(Change, f64)] {
        &self.robustness
    }

    /// How well the events of annotated recordings were found, from their samples alone.
    pub fn events(&self) -> Option<&EventScores> {
        self.events.as_ref()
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
    /// `auc`, `partial_auc`, `detection_rate` and `false_alarm_rate`. Labels that a classifier lacks
    /// add `known_kept` and `unknown_refused`. Annotations add `event_precision`, `event_recall`,
    /// `event_f1` and `false_events_an_hour`.
    pub fn metrics(&self) -> Vec<(&'static str, f64)> {
        let (classes, anomalies) = (self.classifier(), self.detector());
        let mixed = classes.filter(|scores| scores.unknown_refused.is_some());
        let counts = self.events().map(|scores| scores.counts);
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
            ("known_kept", mixed.and_then(|scores| scores.known_kept)),
            (
                "unknown_refused",
                mixed.and_then(|scores| scores.unknown_refused),
            ),
            (
                "event_precision",
                counts.and_then(|counts| counts.precision()),
            ),
            ("event_recall", counts.and_then(|counts| counts.recall())),
            ("event_f1", counts.and_then(|counts| counts.f1())),
            (
                "false_events_an_hour",
                self.events().map(EventScores::false_events_an_hour),
            ),
        ];
        figures
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }

    fn score(
        examples: Examples,
        answers: Vec<Answer>,
        normal: &[bool],
        known: &dyn Fn(&String) -> bool,
    ) -> Result<Self> {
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
                    known,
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
            robustness: Vec::new(),
            events: None,
        })
    }
}
