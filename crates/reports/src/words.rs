//! Answers, counts and warnings in words.

use std::fmt::Display;

use pipeline::{Answer, Detection, Model};

/// What lies outside the normal, in words: a stop or a bad sensor, the offset if that departed most, and the ranges.
fn departures(detection: &Detection) -> String {
    let offset = detection
        .offset
        .map(|offset| format!("offset {offset:+.2e}"));
    let ranges = detection.departures.iter().map(ToString::to_string);
    let condition = detection.condition.map(|condition| condition.to_string());
    condition
        .into_iter()
        .chain(offset)
        .chain(ranges)
        .collect::<Vec<_>>()
        .join(", ")
}

/// An answer as cells: a label and its probability, a verdict with its score and departures, or a
/// number with the ends of its interval.
pub fn answer_cells(answer: &Answer) -> Vec<String> {
    if let Some(estimate) = answer.regression() {
        return estimate.rounded().into();
    }
    if let Some(labels) = answer.labels() {
        return vec![labels.to_string()];
    }
    let mut cells = vec![answer.label().to_owned()];
    if let Some(class) = answer.classification() {
        cells.push(format!("{:.3}", class.probability));
    }
    if let Some(detection) = answer.detection() {
        cells.extend([format!("{:.3}", detection.score), departures(detection)]);
    }
    cells
}

/// The warning for input that lacks the highest frequencies that the model listens to.
pub fn rate_warning(model: &Model, rate: f64, source: impl Display) -> Option<String> {
    let needed = model.recipe().rate();
    (rate < 0.9 * needed).then(|| format!("{source} has a rate of {rate} Hz and the model {needed} Hz: without the highest frequencies, answers can be confidently wrong"))
}

/// "1 recording", "2 recordings".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.ends_with('s')) {
        (1, _) => format!("1 {noun}"),
        (_, true) => format!("{count} {noun}es"),
        (_, false) => format!("{count} {noun}s"),
    }
}

/// A number of any size, with four digits.
pub fn quantity(number: f64) -> String {
    let decimals = (3.0 - number.abs().max(f64::MIN_POSITIVE).log10().floor()).clamp(0.0, 12.0);
    format!(
        "{number:.*}",
        if number == 0.0 { 0 } else { decimals as usize }
    )
}
