//! Answers and events, as JSON and as the cells of a line.

use pipeline::{Answer, Detection, Model};
use serde_json::{Value, json};

pub fn answer_json(answer: &Answer, model: &Model) -> Value {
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
            "offset": detection.offset,
        });
    }
    object
}

/// What lies outside the normal, in words: the offset if that departed most, and the ranges.
pub fn departures(detection: &Detection) -> String {
    let offset = detection
        .offset
        .map(|offset| format!("offset {offset:+.2e}"));
    let ranges = detection.departures.iter().map(ToString::to_string);
    offset
        .into_iter()
        .chain(ranges)
        .collect::<Vec<_>>()
        .join(", ")
}

/// An answer as cells: a label and its probability, or a verdict, its score and its departures.
pub fn answer_cells(answer: &Answer) -> Vec<String> {
    let mut cells = vec![answer.label().to_owned()];
    if let Some(class) = answer.classification() {
        cells.push(format!("{:.3}", class.probability));
    }
    if let Some(detection) = answer.detection() {
        cells.extend([format!("{:.3}", detection.score), departures(detection)]);
    }
    cells
}
