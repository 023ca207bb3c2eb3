//! Evaluations, as text and as JSON.

use std::io;

use measures::Section;
use pipeline::{DetectorScores, Evaluation, EventScores, Model, Source};
use serde_json::{Value, json};

use crate::console::{counted, say};

/// "320 recordings", or "96 windows of 8 recordings".
pub fn size(evaluation: &Evaluation) -> String {
    let examples = evaluation.examples();
    let recordings = counted(examples.recordings(), "recording");
    match examples.as_slice().len() {
        count if evaluation.events().is_some() => {
            format!("{} from {recordings}", counted(count, "example"))
        }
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

/// What training took the recordings for, why, and how to overrule it.
pub fn source(model: &Model, evaluation: &Evaluation) -> Option<String> {
    let reason = evaluation.examples().source_reason()?;
    Some(match model.recipe().source()? {
        Source::Sound => format!(
            "taken as sound, since {reason}: gain, silence and room do not count (or --source sensor)"
        ),
        _ => {
            format!("taken as a sensor, since {reason}: level and offset count (or --source sound)")
        }
    })
}

pub fn print(evaluation: &Evaluation, model: &Model) -> io::Result<()> {
    print_figures(evaluation, model)?;
    if !evaluation.robustness().is_empty() {
        say!("\nheld-out accuracy after a change")?;
    }
    for (change, accuracy) in evaluation.robustness() {
        say!("  {change:29}{accuracy:.3}")?;
    }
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
        if let (Some(kept), Some(refused)) = (scores.known_kept, scores.unknown_refused) {
            say!(
                "known kept         {:.1}% of the examples of the model's classes",
                100.0 * kept
            )?;
            say!(
                "unknown refused    {:.1}% of those with other labels",
                100.0 * refused
            )?;
        }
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
    evaluation
        .events()
        .map_or(Ok(()), |scores| print_events(scores, &method))
}

fn print_events(scores: &EventScores, method: &str) -> io::Result<()> {
    let counts = scores.counts;
    let [precision, recall, f1] = [counts.precision(), counts.recall(), counts.f1()]
        .map(|figure| figure.map_or("-".into(), |figure| format!("{figure:.3}")));
    say!("event F1           {f1}{method}")?;
    say!("event precision    {precision}")?;
    say!(
        "event recall       {recall} ({} of {})",
        counts.hits(),
        counts.hits() + counts.misses()
    )?;
    say!(
        "false events       {:.1} an hour ({} in {:.0} s)",
        scores.false_events_an_hour(),
        counts.false_events(),
        scores.seconds
    )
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
        });
    }
    object["recordings"] = examples.recordings().into();
    object["examples"] = examples.as_slice().len().into();
    object["skipped"] = examples.skipped().into();
    object
}

/// The keys of `first`, then those of `second`.
pub fn joined(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}
