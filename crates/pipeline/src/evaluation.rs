//! How well a model's answers match the labels.

use clip_features::{Error, Result};
use model_runtime::{Answer, Model, parts::Head};
use sampling::Summary;

use crate::augmentation::Change;
use crate::classifier::ClassifierScores;
use crate::detector::DetectorScores;
use crate::examples::{Examples, is_normal};
use crate::frames::MultiLabelScores;
use crate::regressor::RegressorScores;
use crate::validation::{ClassEvents, EventScores, HeldOut, Matches, SplitBy, share};

/// A model's answers for some examples, and how good they are.
#[derive(Clone, Debug)]
pub struct Evaluation {
    examples: Examples,
    answers: Vec<Answer>,
    right: Vec<bool>,
    scores: Scores,
    cross_validation: Option<CrossValidation>,
    robustness: Vec<(Change, f64)>,
    events: Option<EventScores>,
    by_class: Vec<ClassEvents>,
}

#[derive(Clone, Debug)]
enum Scores {
    Classifier(ClassifierScores),
    Detector(DetectorScores),
    Regressor(RegressorScores),
    MultiLabel(MultiLabelScores),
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
    pub(crate) fn new(examples: Examples, answers: Vec<Answer>, model: &Model) -> Result<Self> {
        let normal: Vec<bool> = examples
            .as_slice()
            .iter()
            .map(|e| is_normal(e.label()))
            .collect();
        let constants = match &model.parts().head {
            Head::Regressor(regressor) => vec![regressor.constant; answers.len()],
            _ => Vec::new(),
        };
        Self::score(examples, answers, &normal, model.classes(), &constants)
    }

    /// A detector's training examples are all normal, whatever their labels.
    pub(crate) fn out_of_fold(held_out: HeldOut, model: &Model) -> Result<Self> {
        let HeldOut {
            examples,
            answers,
            splits,
            robustness,
            events,
            constants,
        } = held_out;
        let normal = vec![true; answers.len()];
        let mut evaluation = Self::score(examples, answers, &normal, model.classes(), &constants)?;
        evaluation.robustness = robustness;
        evaluation.add_events(events);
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

    pub(crate) fn add_events(&mut self, matches: Option<Matches>) {
        self.events = matches.as_ref().map(Matches::scores);
        self.by_class = matches.map(Matches::by_class).unwrap_or_default();
    }

    /// How well the events of each class were found. It is empty without annotations.
    pub fn events_by_class(&self) -> &[ClassEvents] {
        &self.by_class
    }

    /// The scores of a multi-label classifier; `None` for other kinds.
    pub fn multi_label(&self) -> Option<&MultiLabelScores> {
        match &self.scores {
            Scores::MultiLabel(scores) => Some(scores),
            _ => None,
        }
    }

    /// The examples.
    pub fn examples(&self) -> &Examples {
        &self.examples
    }

    /// The answer for each example.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// Whether each answer is right. A regressor's is if its interval holds the true number.
    pub fn right(&self) -> &[bool] {
        &self.right
    }

    /// The scores of a classifier; `None` for other kinds.
    pub fn classifier(&self) -> Option<&ClassifierScores> {
        match &self.scores {
            Scores::Classifier(scores) => Some(scores),
            _ => None,
        }
    }

    /// The scores of an anomaly detector; `None` for other kinds.
    pub fn detector(&self) -> Option<&DetectorScores> {
        match &self.scores {
            Scores::Detector(scores) => Some(scores),
            _ => None,
        }
    }

    /// The scores of a regressor; `None` for other kinds.
    pub fn regressor(&self) -> Option<&RegressorScores> {
        match &self.scores {
            Scores::Regressor(scores) => Some(scores),
            _ => None,
        }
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
            Answer::Regression(estimate) => self
                .regressor()
                .map_or(0.0, |scores| (estimate.value - scores.actual[index]).abs()),
            Answer::Labels(found) => found.probabilities.iter().copied().fold(0.0, f64::max),
            _ => 0.0,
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
    /// `event_f1` and `false_events_an_hour`. A regressor has `mean_absolute_error`, `rmse`, `r2`,
    /// `constant_error` and `interval_coverage`, and a multi-label classifier `mean_average_precision`,
    /// `precision`, `recall` and `f1`.
    pub fn metrics(&self) -> Vec<(&'static str, f64)> {
        let mut figures = match &self.scores {
            Scores::Classifier(scores) => scores.metrics(),
            Scores::Detector(scores) => scores.metrics(),
            Scores::Regressor(scores) => scores.metrics(),
            Scores::MultiLabel(scores) => scores.metrics(),
        };
        figures.extend(self.events.iter().flat_map(EventScores::metrics));
        figures
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }

    fn score(
        examples: Examples,
        answers: Vec<Answer>,
        normal: &[bool],
        classes: &[String],
        constants: &[f64],
    ) -> Result<Self> {
        let (scores, right) = match answers[0] {
            Answer::Classification(_) => {
                let labels = examples.labels()?;
                let right = Vec::from_iter(
                    answers
                        .iter()
                        .zip(&labels)
                        .map(|(answer, label)| answer.label() == label),
                );
                (
                    Scores::Classifier(ClassifierScores::new(
                        &answers,
                        &labels,
                        &right,
                        &|label| classes.contains(label),
                    )?),
                    right,
                )
            }
            Answer::Detection(_) => {
                let detections = answers.iter().filter_map(Answer::detection);
                let right = detections
                    .zip(normal)
                    .map(|(detection, normal)| detection.anomalous != *normal);
                (
                    Scores::Detector(DetectorScores::new(&answers, normal)?),
                    right.collect(),
                )
            }
            Answer::Labels(_) => {
                let (scores, right) = MultiLabelScores::new(&examples, &answers, classes)?;
                (Scores::MultiLabel(scores), right)
            }
            Answer::Regression(_) => {
                let (scores, covered) = RegressorScores::new(&examples, &answers, constants)?;
                (Scores::Regressor(scores), covered)
            }
            _ => {
                return Err(Error::Unsuitable(
                    "this kind of model cannot be scored".into(),
                ));
            }
        };
        Ok(Self {
            examples,
            answers,
            right,
            scores,
            cross_validation: None,
            robustness: Vec::new(),
            events: None,
            by_class: Vec::new(),
        })
    }
}
