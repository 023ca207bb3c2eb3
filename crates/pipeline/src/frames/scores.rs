//! The figures of a multi-label classifier.

use clip_features::Result;
use measures::EventCounts;
use model_runtime::Answer;
use recordings::Target;

use crate::examples::Examples;

/// How well a multi-label classifier did, by recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MultiLabelScores {
    /// The mean of the labels' average precisions; `None` if no recording has any of them.
    pub mean_average_precision: Option<f64>,
    /// The labels that were rightly listed, wrongly listed and missed, with precision, recall and F1.
    pub counts: EventCounts,
    /// The same for each of the model's classes.
    pub labels: Vec<LabelScore>,
}

/// How well one label was told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelScore {
    /// The label.
    pub label: String,
    /// `None` if no recording has it.
    pub average_precision: Option<f64>,
    /// The recordings for which it was rightly listed, wrongly listed and missed.
    pub counts: EventCounts,
}

impl MultiLabelScores {
    /// The scores, and whether each answer lists just the right ones among the `classes`.
    pub(crate) fn new(
        examples: &Examples,
        answers: &[Answer],
        classes: &[String],
    ) -> Result<(Self, Vec<bool>)> {
        let answers = Vec::from_iter(answers.iter().filter_map(Answer::labels));
        let among =
            |labels: &[String]| Vec::from_iter(classes.iter().map(|class| labels.contains(class)));
        let listed = Vec::from_iter(answers.iter().map(|answer| among(&answer.labels)));
        let actual = examples
            .as_slice()
            .iter()
            .map(|example| match example.entry().target() {
                Target::Labels(labels) => among(labels),
                _ => among(&[]),
            });
        let (actual, scores) = (
            Vec::from_iter(actual),
            Vec::from_iter(answers.iter().map(|answer| &answer.probabilities)),
        );
        let of_label = |(class, label): (usize, &String)| {
            let count = |pair| {
                listed
                    .iter()
                    .zip(&actual)
                    .filter(|(listed, actual)| (listed[class], actual[class]) == pair)
                    .count()
            };
            let (scores, is_heard): (Vec<f64>, Vec<bool>) = scores
                .iter()
                .zip(&actual)
                .map(|(scores, actual)| (scores[class], actual[class]))
                .unzip();
            Ok(LabelScore {
                label: label.clone(),
                average_precision: measures::average_precision(&scores, &is_heard)?,
                counts: EventCounts::new(
                    count((true, true)),
                    count((true, false)),
                    count((false, true)),
                ),
            })
        };
        let labels: Vec<LabelScore> = classes
            .iter()
            .enumerate()
            .map(of_label)
            .collect::<Result<_>>()?;
        let scores = Self {
            mean_average_precision: measures::mean_average_precision(&scores, &actual)?,
            counts: labels.iter().map(|label| label.counts).sum(),
            labels,
        };
        Ok((
            scores,
            listed
                .iter()
                .zip(&actual)
                .map(|(listed, actual)| listed == actual)
                .collect(),
        ))
    }

    pub(crate) fn metrics(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("mean_average_precision", self.mean_average_precision),
            ("precision", self.counts.precision()),
            ("recall", self.counts.recall()),
            ("f1", self.counts.f1()),
        ]
    }
}
