//! The numbers at the top of the page.

use pipeline::{DetectorScores, Evaluation, Model};

use crate::{summary, words::quantity};

pub struct Headline {
    pub name: &'static str,
    pub value: String,
    pub spread: Option<String>,
    pub method: String,
}

pub struct Figure {
    pub name: &'static str,
    pub value: String,
    pub meaning: String,
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub fn headline(evaluation: &Evaluation) -> Headline {
    let count = evaluation.right().len() as f64;
    let folds = summary::folds(evaluation);
    let plainly = |name, value: Option<f64>, meaning: &str| Headline {
        name,
        value: value.map_or("–".into(), |value| format!("{value:.3}")),
        spread: None,
        method: format!(
            "{meaning}{}",
            folds
                .as_ref()
                .map_or(String::new(), |folds| format!(" Held out, from {folds}."))
        ),
    };
    if let Some(scores) = evaluation.events() {
        return plainly(
            "Event F1",
            scores.counts.f1(),
            "A hit has the right label and overlaps its annotation.",
        );
    } else if let Some(scores) = evaluation.multi_label() {
        return plainly(
            "Mean average precision",
            scores.mean_average_precision,
            "How well each label ranks the recordings.",
        );
    }
    if let Some(scores) = evaluation.regressor() {
        return Headline {
            name: "Mean absolute error",
            value: quantity(scores.mean_absolute_error),
            spread: None,
            method: folds.map_or("In the units of the labels.".into(), |folds| {
                format!("On held-out recordings, from {folds}.")
            }),
        };
    }
    if let Some(scores) = evaluation.classifier() {
        let (spread, method) = match (evaluation.cross_validation(), folds) {
            (Some(validation), Some(folds)) => (
                Some(format!("± {:.1}", 100.0 * validation.deviation)),
                format!("On held-out recordings, with the standard deviation over {folds}."),
            ),
            _ => (None, interval(scores.accuracy, count)),
        };
        return Headline {
            name: "Accuracy",
            value: percent(scores.accuracy),
            spread,
            method,
        };
    }
    let scores = evaluation.detector();
    if let Some(auc) = scores.and_then(DetectorScores::auc) {
        let anomalies = super::charts::truly_anomalous(evaluation)
            .filter(|&anomalous| anomalous)
            .count() as f64;
        // The formula gives 0 for a perfect ranking, which would overstate it.
        let error = auc_error(auc, anomalies, count - anomalies);
        return Headline {
            name: "Area under the ROC curve",
            value: format!("{auc:.3}"),
            spread: (error > 0.0).then(|| format!("± {error:.3}")),
            method:
                "The chance that an anomaly scores above a normal example (± its standard error)."
                    .into(),
        };
    }
    let (name, rate) = match scores.map(|scores| (scores.false_alarm_rate, scores.detection_rate)) {
        Some((None, Some(detected))) => ("Anomalies detected", detected),
        rates => (
            "False alarms",
            rates.and_then(|rates| rates.0).unwrap_or_default(),
        ),
    };
    let held_out =
        folds.map(|folds| format!("On the held-out scores that set the threshold, from {folds}. "));
    Headline {
        name,
        value: percent(rate),
        spread: None,
        method: held_out.unwrap_or_default() + &interval(rate, count),
    }
}

pub fn others(evaluation: &Evaluation, model: &Model) -> Vec<Figure> {
    let mut figures = Vec::new();
    let mut add = |name, value: String, meaning: &str| {
        figures.push(Figure {
            name,
            value,
            meaning: meaning.into(),
        })
    };
    if let Some(scores) = evaluation.classifier() {
        let largest = scores
            .confusion
            .rows()
            .map(|row| row.iter().sum::<u64>())
            .max()
            .unwrap_or_default();
        if evaluation.events().is_some() {
            add(
                "Accuracy",
                percent(scores.accuracy),
                "On stretches cut out by the annotations.",
            );
        }
        add(
            "Balanced accuracy",
            percent(scores.balanced_accuracy),
            "Each class counts the same.",
        );
        add(
            "Calibration error",
            format!("{:.3}", scores.calibration_error),
            "The gap between confidence and accuracy.",
        );
        add(
            "Baseline",
            percent(largest as f64 / scores.confusion.total() as f64),
            "Always guessing the largest class.",
        );
        if let Some(kept) = scores.known_kept {
            add(
                "Known kept",
                percent(kept),
                "Of its own classes, not called unknown.",
            );
        }
        if let Some(refused) = scores.unknown_refused {
            add(
                "Unknown refused",
                percent(refused),
                "Of other labels, called unknown.",
            );
        }
    }
    if let Some(scores) = evaluation.regressor() {
        add(
            "Of a constant",
            quantity(scores.constant_error),
            "Always answering the training median.",
        );
        add(
            "RMSE",
            quantity(scores.rmse),
            "Large errors count for more.",
        );
        if let Some(r2) = scores.r2 {
            add(
                "R²",
                format!("{r2:.3}"),
                "The share of the variance explained.",
            );
        }
        add(
            "In the 90% interval",
            percent(scores.interval_coverage),
            "Of the true numbers.",
        );
    }
    if let Some(scores) = evaluation.multi_label() {
        add(
            "Precision",
            percent(scores.counts.precision().unwrap_or_default()),
            "Of the listed labels, those that are heard.",
        );
        add(
            "Recall",
            percent(scores.counts.recall().unwrap_or_default()),
            "Of the heard labels, those that are listed.",
        );
    }
    if let (Some(scores), Some(threshold)) = (evaluation.detector(), model.threshold()) {
        if let (Some(partial), Some(detected), Some(alarms)) = (
            scores.partial_auc(),
            scores.detection_rate,
            scores.false_alarm_rate,
        ) {
            let limit = 100.0 * DetectorScores::PARTIAL_AUC_LIMIT;
            add(
                "Partial AUC",
                format!("{partial:.3}"),
                &format!("Up to {limit}% false alarms."),
            );
            add("Detected", percent(detected), "Of the anomalies.");
            add("False alarms", percent(alarms), "Of the normal examples.");
        }
        add(
            "Threshold",
            format!("{threshold:.3}"),
            "A typical normal score is 1.",
        );
    }
    figures
}

/// How well the events of annotated recordings were found.
pub fn events(evaluation: &Evaluation) -> Vec<Figure> {
    let Some(scores) = evaluation.events() else {
        return Vec::new();
    };
    let counts = scores.counts;
    let (hits, false_events) = (counts.hits(), counts.false_events());
    let figure = |name, value: Option<String>, meaning| Figure {
        name,
        value: value.unwrap_or("–".into()),
        meaning,
    };
    vec![
        figure(
            "Precision",
            counts.precision().map(percent),
            format!("{hits} of {} found events are hits.", hits + false_events),
        ),
        figure(
            "Recall",
            counts.recall().map(percent),
            format!(
                "{hits} of {} annotated events were found.",
                hits + counts.misses()
            ),
        ),
        figure(
            "False events an hour",
            Some(format!("{:.1}", scores.false_events_an_hour())),
            format!("{false_events} in {:.0} s.", scores.seconds),
        ),
    ]
}

/// Wilson's interval, which stays sensible at 0% and 100%.
fn interval(share: f64, count: f64) -> String {
    let z_squared = 1.96_f64.powi(2);
    let centre = (share * count + z_squared / 2.0) / (count + z_squared);
    let half = (z_squared * (share * (1.0 - share) * count + z_squared / 4.0)).sqrt()
        / (count + z_squared);
    format!(
        "The 95% interval is {} to {}.",
        percent((centre - half).max(0.0)),
        percent(centre + half)
    )
}

/// Hanley and McNeil's standard error.
fn auc_error(auc: f64, positives: f64, negatives: f64) -> f64 {
    let square = auc * auc;
    let among_positives = (positives - 1.0) * (auc / (2.0 - auc) - square);
    let among_negatives = (negatives - 1.0) * (2.0 * square / (1.0 + auc) - square);
    ((auc - square + among_positives + among_negatives).max(0.0) / (positives * negatives)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As scipy's `binomtest(k, n).proportion_ci(method="wilson")`.
    #[test]
    fn the_interval_is_wilsons() {
        assert_eq!(interval(0.9, 80.0), "The 95% interval is 81.5% to 94.8%.");
        assert_eq!(interval(0.0, 10.0), "The 95% interval is 0.0% to 27.8%.");
    }

    /// At chance it is the Mann-Whitney error, the root of (m + n + 1) / 12mn.
    #[test]
    fn the_error_of_a_chance_auc_is_the_exact_one() {
        approx::assert_relative_eq!(
            auc_error(0.5, 8.0, 72.0),
            (81.0_f64 / (12.0 * 576.0)).sqrt()
        );
    }
}
