//! Evaluations and answers, as text and as JSON.

use std::io;

use measures::Section;
use pipeline::{Answer, DetectorScores, Evaluation, Model};
use serde_json::{Value, json};

use crate::console::{counted, say};

/// "320 recordings", or "96 windows of 8 recordings".
pub fn size(evaluation: &Evaluation) -> String {
    let examples = evaluation.examples();
    let recordings = counted(examples.recordings(), "recording");
    match examples.as_slice().len() {
        count if count == examples.recordings() => recordings,
        count => format!("{} of {recordings}", counted(count, "window")),
    }
}

/// "4 folds by group".
pub fn folds(evaluation: &Evaluation) -> Option<String> {
    let validation = evaluation.cross_validation()?;
    let count = validation.accuracies.len();
    Some(match validation.split_by {
        pipeline::SplitBy::Fold => format!("the manifest's {count} folds"),
        by => format!("{count} folds by {by}"),
    })
}

pub fn print(evaluation: &Evaluation, model: &Model) -> io::Result<()> {
    print_figures(evaluation, model)?;
    let Some(scores) = evaluation.classifier() else {
        return Ok(());
    };
    let report = |sections: &[Section]| {
        scores
            .confusion
            .report()
            .sections(sections.to_vec())
            .width(120)
            .to_string()
    };
    let is_large = scores.confusion.classes().len() > 20;
    let mistakes = if is_large {
        Section::Confusions
    } else {
        Section::Counts
    };
    say!("\n{}", report(&[mistakes, Section::PerClass]).trim_end())
}

pub fn print_figures(evaluation: &Evaluation, model: &Model) -> io::Result<()> {
    let method = folds(evaluation).map_or(String::new(), |folds| format!(" (held out, {folds})"));
    if let Some(scores) = evaluation.classifier() {
        let spread = evaluation
            .cross_validation()
            .map(|folds| format!(" ± {:.3}", folds.deviation));
        say!(
            "accuracy           {:.3}{}{method}",
            scores.accuracy,
            spread.unwrap_or_default()
        )?;
        if scores.is_unbalanced() {
            say!(
                "balanced accuracy  {:.3} (the classes differ in size)",
                scores.balanced_accuracy
            )?;
        }
        say!("calibration error  {:.3}", scores.calibration_error)?;
    }
    if let (Some(scores), Some(threshold)) = (evaluation.detector(), model.threshold()) {
        if let (Some(auc), Some(partial)) = (scores.auc(), scores.partial_auc()) {
            say!("AUC                {auc:.3}")?;
            let limit = 100.0 * DetectorScores::PARTIAL_AUC_LIMIT;
            say!("partial AUC        {partial:.3} (up to {limit}% false alarms)")?;
        }
        say!("threshold          {threshold:.3}")?;
        if let Some(rate) = scores.detection_rate {
            say!("detected           {:.1}% of the anomalies", 100.0 * rate)?;
        }
        if let Some(rate) = scores.false_alarm_rate {
            say!(
                "false alarms       {:.1}% of the normal examples{method}",
                100.0 * rate
            )?;
        }
    }
    Ok(())
}

pub fn evaluation_json(evaluation: &Evaluation, model: &Model) -> Value {
    let examples = evaluation.examples();
    let mut object = json!({});
    if let Some(scores) = evaluation.classifier() {
        object = json!({
            "accuracy": scores.accuracy,
            "balanced_accuracy": scores.balanced_accuracy,
            "calibration_error": scores.calibration_error,
            "classes": scores.confusion.classes(),
            "confusion": scores.confusion.rows().collect::<Vec<_>>(),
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
    if let Some(validation) = evaluation.cross_validation() {
        object["split_by"] = validation.split_by.to_string().into();
        object["folds"] = validation.accuracies.len().into();
        object["fold_accuracies"] = validation.accuracies.clone().into();
        object["deviation"] = validation.deviation.into();
        if let Some(rate) = evaluation
            .detector()
            .and_then(|scores| scores.false_alarm_rate)
        {
            object["accuracy"] = (1.0 - rate).into();
        }
    }
    object["recordings"] = examples.recordings().into();
    object["examples"] = examples.as_slice().len().into();
    object["skipped"] = examples.skipped().into();
    object
}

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
        });
    }
    object
}

/// An answer as cells: a label and its probability, or a verdict, its score and its departures.
pub fn answer_cells(answer: &Answer) -> Vec<String> {
    let mut cells = Vec::new();
    if let Some(class) = answer.classification() {
        cells = vec![class.label.clone(), format!("{:.3}", class.probability)];
    }
    if let Some(detection) = answer.detection() {
        let verdict = if detection.anomalous {
            "anomalous"
        } else {
            "normal"
        };
        let ranges: Vec<String> = detection
            .departures
            .iter()
            .map(ToString::to_string)
            .collect();
        cells = vec![
            verdict.into(),
            format!("{:.3}", detection.score),
            ranges.join(", "),
        ];
    }
    cells
}

/// The keys of `first`, then those of `second`.
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}
