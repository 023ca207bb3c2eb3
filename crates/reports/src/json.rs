//! Answers and evaluations as JSON. A release may add keys, and never takes one away.

use pipeline::{Answer, Evaluation, EventCounts, LabelScore, Model};
use serde_json::{Value, json};

/// The keys of one of `model`'s answers.
pub fn answer(answer: &Answer, model: &Model) -> Value {
    let mut object = json!({});
    if let Some(class) = answer.classification() {
        let probabilities = model
            .classes()
            .iter()
            .zip(class.probabilities.iter().copied());
        object = json!({
            "label": class.label,
            "probability": class.probability,
            "probabilities": Value::from_iter(probabilities),
            "unknown": class.unknown,
        });
    }
    if let Some(found) = answer.labels() {
        let probabilities = model
            .classes()
            .iter()
            .zip(found.probabilities.iter().copied());
        object = json!({"labels": found.labels, "probabilities": Value::from_iter(probabilities)});
    }
    if let Some(estimate) = answer.regression() {
        object = json!({"value": estimate.value, "low": estimate.low, "high": estimate.high});
    }
    if let Some(detection) = answer.detection() {
        let ranges = detection.departures.iter();
        let ranges = ranges.map(
            |range| json!({"low_hz": range.low, "high_hz": range.high, "decibels": range.decibels}),
        );
        object = json!({
            "score": detection.score,
            "anomalous": detection.anomalous,
            "departures": Value::from_iter(ranges),
            "channel": detection.channel,
            "offset": detection.offset, "rise": detection.rise, "condition": detection.condition,
        });
    }
    object
}

/// The figures of an evaluation of `model`.
pub fn evaluation(evaluation: &Evaluation, model: &Model) -> Value {
    let examples = evaluation.examples();
    let mut object = json!({});
    if let Some(scores) = evaluation.classifier() {
        object = json!({
            "accuracy": scores.accuracy,
            "balanced_accuracy": scores.balanced_accuracy,
            "calibration_error": scores.calibration_error,
            "classes": scores.confusion.classes(),
            "confusion": scores.confusion.rows().collect::<Vec<_>>(),
            "known_kept": scores.known_kept,
            "unknown_refused": scores.unknown_refused,
        });
    }
    if let Some(scores) = evaluation.detector() {
        object = json!({
            "auc": scores.auc(),
            "partial_auc": scores.partial_auc(),
            "detection_rate": scores.detection_rate,
            "false_alarm_rate": scores.false_alarm_rate,
            "threshold": model.threshold(),
        });
    }
    if let Some(scores) = evaluation.multi_label() {
        let label = |one: &LabelScore| {
            (
                one.label.clone(),
                joined(
                    json!({"average_precision": one.average_precision}),
                    of_class(&one.label, one.counts, model),
                ),
            )
        };
        object = json!({
            "mean_average_precision": scores.mean_average_precision,
            "precision": scores.counts.precision(),
            "recall": scores.counts.recall(),
            "f1": scores.counts.f1(),
            "labels": Value::from_iter(scores.labels.iter().map(label)),
        });
    }
    if let Some(scores) = evaluation.regressor() {
        object = json!({
            "mean_absolute_error": scores.mean_absolute_error,
            "rmse": scores.rmse,
            "r2": scores.r2,
            "constant_error": scores.constant_error,
            "interval_coverage": scores.interval_coverage,
        });
    }
    if let Some(validation) = evaluation.cross_validation() {
        object["split_by"] = validation.split_by.to_string().into();
        object["folds"] = validation.accuracies.len().into();
        if evaluation.regressor().is_none() {
            object["fold_accuracies"] = validation.accuracies.clone().into();
            object["deviation"] = validation.deviation.into();
        }
        if let Some(rate) = evaluation
            .detector()
            .and_then(|scores| scores.false_alarm_rate)
        {
            object["accuracy"] = (1.0 - rate).into();
        }
    }
    if !evaluation.robustness().is_empty() {
        let rows = evaluation.robustness().iter();
        let rows = rows.map(|(change, accuracy)| json!({"change": change, "description": change.to_string(), "accuracy": accuracy}));
        object["robustness"] = rows.collect();
    }
    if let Some(scores) = evaluation.events() {
        object["events"] = json!({
            "precision": scores.counts.precision(),
            "recall": scores.counts.recall(),
            "f1": scores.counts.f1(),
            "hits": scores.counts.hits(),
            "misses": scores.counts.misses(),
            "false_events": scores.counts.false_events(),
            "false_events_an_hour": scores.false_events_an_hour(),
            "seconds": scores.seconds,
            "classes": Value::from_iter(evaluation.events_by_class().iter().map(|class| (&class.label, of_class(&class.label, class.counts, model)))),
        });
    }
    object["recordings"] = examples.recordings().into();
    object["examples"] = examples.as_slice().len().into();
    object["skipped"] = examples.skipped().into();
    object
}

fn of_class(label: &str, counts: EventCounts, model: &Model) -> Value {
    json!({
        "precision": counts.precision(),
        "recall": counts.recall(),
        "f1": counts.f1(),
        "hits": counts.hits(),
        "misses": counts.misses(),
        "false_events": counts.false_events(),
        "threshold": model.class_threshold(label),
    })
}

/// The keys of `first`, then those of `second`.
#[doc(hidden)]
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}
