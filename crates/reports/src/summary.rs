//! Evaluations as text for people to read. Its wording may change from release to release.

use measures::Section;
use pipeline::model_runtime::parts::Head;
use pipeline::{DetectorScores, Evaluation, EventScores, Model, Source};

use crate::words::{counted, quantity};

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
pub(crate) fn folds(evaluation: &Evaluation) -> Option<String> {
    let validation = evaluation.cross_validation()?;
    let count = validation.accuracies.len();
    Some(match validation.split_by {
        pipeline::SplitBy::Fold => format!("the manifest's {count} folds"),
        by => format!("{count} folds by {by}"),
    })
}

/// What training took the recordings for, why, and how to overrule it.
pub fn source(model: &Model, evaluation: &Evaluation) -> Option<String> {
    if let Head::Frames(head) = &model.runtime().parts().head {
        let ([low, high], frame) = (
            head.grid.band,
            1e3 * head.grid.hop as f64 / model.recipe().rate(),
        );
        return Some(format!(
            "a network scores every class every {frame:.1} ms, from {low:.0} to {high:.0} Hz (or --band)"
        ));
    }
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

/// The [`figures`], then the accuracy after each change, and a classifier's mistakes by class.
pub fn details(evaluation: &Evaluation, model: &Model) -> String {
    let mut lines = vec![figures(evaluation, model)];
    let by_class = by_class(evaluation, model);
    let width = by_class
        .iter()
        .map(|row| row[0].chars().count())
        .max()
        .unwrap_or_default();
    for (index, [label, figures @ ..]) in by_class.iter().enumerate() {
        lines.push(format!(
            "{}{label:width$}{}",
            if index == 0 { "\n" } else { "" },
            String::from_iter(figures.iter().map(|cell| format!("{cell:>11}")))
        ));
    }
    if !evaluation.robustness().is_empty() {
        lines.push("\nheld-out accuracy after a change".into());
    }
    for (change, accuracy) in evaluation.robustness() {
        lines.push(format!("  {change:29}{accuracy:.3}"));
    }
    let Some(scores) = evaluation
        .classifier()
        .filter(|_| evaluation.examples().have_features())
    else {
        return lines.join("\n");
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
    lines.push(format!(
        "\n{}",
        report(&[mistakes, Section::PerClass]).trim_end()
    ));
    lines.join("\n")
}

/// The main figures, one to a line, with no line break after the last.
pub fn figures(evaluation: &Evaluation, model: &Model) -> String {
    let mut lines = Vec::new();
    let method = folds(evaluation).map_or(String::new(), |folds| format!(" (held out, {folds})"));
    // Accuracy is on stretches that were cut out by the annotations, and so says far less.
    if let Some(scores) = evaluation.events() {
        add_events(scores, &method, &mut lines);
    }
    if let Some(scores) = evaluation.classifier() {
        let spread = evaluation
            .cross_validation()
            .map(|folds| format!(" ± {:.3}", folds.deviation));
        lines.push(format!(
            "accuracy           {:.3}{}{method}",
            scores.accuracy,
            spread.unwrap_or_default()
        ));
        if scores.is_unbalanced() {
            lines.push(format!(
                "balanced accuracy  {:.3} (the classes differ in size)",
                scores.balanced_accuracy
            ));
        }
        lines.push(format!(
            "calibration error  {:.3}",
            scores.calibration_error
        ));
        if let (Some(kept), Some(refused)) = (scores.known_kept, scores.unknown_refused) {
            lines.push(format!(
                "known kept         {:.1}% of the examples of the model's classes",
                100.0 * kept
            ));
            lines.push(format!(
                "unknown refused    {:.1}% of those with other labels",
                100.0 * refused
            ));
        }
    }
    if let (Some(scores), Some(threshold)) = (evaluation.detector(), model.threshold()) {
        if let (Some(auc), Some(partial)) = (scores.auc(), scores.partial_auc()) {
            lines.push(format!("AUC                {auc:.3}"));
            let limit = 100.0 * DetectorScores::PARTIAL_AUC_LIMIT;
            lines.push(format!(
                "partial AUC        {partial:.3} (up to {limit}% false alarms)"
            ));
        }
        lines.push(format!("threshold          {threshold:.3}"));
        if let Some(rate) = scores.detection_rate {
            lines.push(format!(
                "detected           {:.1}% of the anomalies",
                100.0 * rate
            ));
        }
        if let Some(rate) = scores.false_alarm_rate {
            lines.push(format!(
                "false alarms       {:.1}% of the normal examples{method}",
                100.0 * rate
            ));
        }
    }
    if let Some(scores) = evaluation.regressor() {
        lines.push(format!(
            "mean abs. error    {}{method}",
            quantity(scores.mean_absolute_error)
        ));
        lines.push(format!(
            "  of a constant    {}",
            quantity(scores.constant_error)
        ));
        lines.push(format!("rmse               {}", quantity(scores.rmse)));
        lines.extend(scores.r2.map(|r2| format!("r2                 {r2:.3}")));
        lines.push(format!(
            "90% interval       holds {:.1}% of the true numbers",
            100.0 * scores.interval_coverage
        ));
    }
    if let Some(scores) = evaluation.multi_label() {
        let [mean, precision, recall] = [
            scores.mean_average_precision,
            scores.counts.precision(),
            scores.counts.recall(),
        ]
        .map(figure);
        lines.push(format!(
            "mean avg. precision {mean}{method}
precision           {precision}
recall              {recall}"
        ));
    }
    lines.join("\n")
}

fn figure(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.3}"))
}

/// A header and a row for each class, of its events or of its recordings; nothing for other data.
pub(crate) fn by_class(evaluation: &Evaluation, model: &Model) -> Vec<[String; 6]> {
    let events = evaluation
        .events_by_class()
        .iter()
        .map(|class| (&class.label, class.counts));
    let labels = evaluation
        .multi_label()
        .into_iter()
        .flat_map(|scores| &scores.labels)
        .map(|one| (&one.label, one.counts));
    let mut rows = Vec::from_iter(events.chain(labels).map(|(label, counts)| {
        let [precision, recall, f1, threshold] = [
            counts.precision(),
            counts.recall(),
            counts.f1(),
            model.class_threshold(label),
        ]
        .map(figure);
        [
            recordings::OneLine(label).to_string(),
            (counts.hits() + counts.misses()).to_string(),
            precision,
            recall,
            f1,
            threshold,
        ]
    }));
    if !rows.is_empty() {
        rows.insert(
            0,
            ["class", "marked", "precision", "recall", "F1", "threshold"].map(String::from),
        );
    }
    rows
}

fn add_events(scores: &EventScores, method: &str, lines: &mut Vec<String>) {
    let counts = scores.counts;
    let [precision, recall, f1] = [counts.precision(), counts.recall(), counts.f1()].map(figure);
    lines.push(format!("event F1           {f1}{method}"));
    lines.push(format!("event precision    {precision}"));
    lines.push(format!(
        "event recall       {recall} ({} of {})",
        counts.hits(),
        counts.hits() + counts.misses()
    ));
    lines.push(format!(
        "false events       {:.1} an hour ({} in {:.0} s)",
        scores.false_events_an_hour(),
        counts.false_events(),
        scores.seconds
    ));
}
