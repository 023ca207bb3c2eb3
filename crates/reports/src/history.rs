//! A model's metric history, as it is listed.

use modelstore::MetricPoint;
use pipeline::Evaluation;

/// Runs of points that were recorded together.
pub fn measurements(history: &[MetricPoint]) -> Vec<&[MetricPoint]> {
    let mut runs = Vec::new();
    let mut rest = history;
    while let Some(first) = rest.first() {
        let together = |&index: &usize| {
            let point = &rest[index];
            (point.version(), point.episode(), point.mode())
                == (first.version(), first.episode(), first.mode())
                && rest[..index]
                    .iter()
                    .all(|earlier| earlier.metric() != point.metric())
        };
        let (run, later) = rest.split_at((0..rest.len()).take_while(together).count());
        runs.push(run);
        rest = later;
    }
    runs
}

/// The metrics of an evaluation, as a history keeps them. Nobody knows whether the alarms on
/// unlabelled recordings are false, so their share must not replace the model's stated rate.
pub fn metrics(evaluation: &Evaluation) -> Vec<(&'static str, f64)> {
    let is_unlabelled = evaluation
        .examples()
        .as_slice()
        .iter()
        .all(|example| example.label().is_none());
    let named = |(name, value)| {
        (
            if is_unlabelled && name == "false_alarm_rate" {
                "alarm_rate"
            } else {
                name
            },
            value,
        )
    };
    evaluation.metrics().into_iter().map(named).collect()
}
