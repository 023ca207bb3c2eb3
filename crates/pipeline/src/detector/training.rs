//! Training an anomaly detector, and adding another normal run to one.

use std::collections::BTreeSet;

use clip_features::{Error, Result, internal::Remedy};
use model_runtime::detector::Detector;
use model_runtime::parts::{Head, Parts};
use model_runtime::{Answer, Detection, Model};
use recordings::{DataSet, Entry};

use super::{
    run,
    screening::{LeftOut, screen},
    speed,
};
use crate::examples::{Examples, is_normal};
use crate::params::ModelParams;
use crate::reading::DataOptions;
use crate::validation::{HeldOut, Splits, parts};

/// Fewer examples say nothing about how normal ones vary.
const FEWEST_EXAMPLES: usize = 5;

const FAULT_WORDS: [&str; 9] = [
    "abnormal",
    "anomaly",
    "anomalies",
    "anomalous",
    "fault",
    "faults",
    "faulty",
    "broken",
    "defective",
];

pub(crate) fn train(
    params: &ModelParams,
    data: &DataSet,
    options: &DataOptions,
) -> Result<(Model, HeldOut)> {
    let (mut examples, annotated) = Examples::for_training(&normal_entries(data), params, options)?;
    let scheme = annotated.map(|found| found.scheme);
    if scheme.is_some() {
        keep_normal_stretches(&mut examples)?;
    }
    let left_out = screen(&mut examples);
    let (detector, splits, detections) = fit(
        &examples,
        &left_out,
        params.false_alarm_rate,
        params.seed,
        options,
    )?;
    let model = Model::new(versioned(parts(
        Head::Detector(detector.into()),
        &examples,
        scheme,
        params,
    )));
    let answers = detections.into_iter().map(Answer::Detection).collect();
    Ok((model, HeldOut::new(examples, answers, splits)))
}

/// The parts of the model for which `data` is normal too, and the examples that `read` made of it.
/// `detector` is the head of `parts`.
pub(crate) fn updated(
    parts: &Parts,
    detector: &Detector,
    data: &DataSet,
    read: impl FnOnce(&[&Entry]) -> Result<Examples>,
    options: &DataOptions,
) -> Result<(Parts, Examples)> {
    let entries = normal_entries(data);
    refuse_faults(&entries)?;
    let mut examples = read(&entries)?;
    match data.is_annotated() {
        true => keep_normal_stretches(&mut examples)?,
        false => examples.take_all_for_normal(),
    }
    let left_out = screen(&mut examples);
    let (new, ..) = fit(
        &examples,
        &left_out,
        detector.false_alarm_rate,
        parts.seed,
        options,
    )?;
    if run::is_far_more_varied(&new.first, &detector.first) {
        log::warn!(
            "the new recordings vary far more than the first ones did, so faults may now pass as normal; evaluate the new version on known faults before you rely on it"
        );
    }
    let mut updated = detector.clone();
    updated.later.push(new.first);
    Ok((
        versioned(parts.with_head(Head::Detector(updated.into()))),
        examples,
    ))
}

/// Fits on everything, and gives the folds and each example's out-of-fold detection.
fn fit(
    examples: &Examples,
    left_out: &LeftOut,
    false_alarm_rate: f64,
    seed: u64,
    options: &DataOptions,
) -> Result<(Detector, Splits, Vec<Detection>)> {
    let distinct = examples.len() * examples.hashes().len() / examples.recordings();
    if distinct < FEWEST_EXAMPLES {
        return Err(Remedy::Window.after(format!("an anomaly detector needs at least {FEWEST_EXAMPLES} distinct normal examples, and there are {distinct}"
        )));
    }
    let needed = (1.0 / false_alarm_rate).ceil() - 1.0;
    if (examples.len() as f64) < needed {
        log::warn!(
            "a false-alarm rate of {false_alarm_rate} takes {needed} normal examples to measure, and there are {}: the threshold is extrapolated",
            examples.len()
        );
    }
    // A new speed is what the threshold has to allow for, so whole speeds are held out.
    let splits = match speed::steps(examples).and_then(Splits::by_speed) {
        Some(splits) => splits,
        None => Splits::for_normals(examples, seed)?,
    };
    let (first, scores) = run::fit(examples, left_out, &splits, false_alarm_rate, options)?;
    let detection = |score| Detection::new(score, first.threshold);
    let detections = scores.into_iter().map(detection).collect();
    let detector = Detector {
        first,
        later: Vec::new(),
        false_alarm_rate,
    };
    Ok((detector, splits, detections))
}

/// An earlier release would ignore the speed, so it must refuse a model that knows it.
fn versioned(mut parts: Parts) -> Parts {
    if matches!(&parts.head, Head::Detector(detector) if detector.knows_speed()) {
        parts.recipe = parts.recipe.of_latest_version();
    }
    parts
}

/// Where nothing is labelled `normal` all counts as normal, unless its label or folder says otherwise.
fn refuse_faults(entries: &[&Entry]) -> Result<()> {
    for entry in entries
        .iter()
        .filter(|entry| entry.label().is_none() || !is_normal(entry.label()))
    {
        let folder = entry
            .path()
            .parent()
            .and_then(|folder| folder.file_name()?.to_str());
        let is_fault = |name: &&str| {
            name.split(|c: char| !c.is_alphabetic())
                .any(|word| FAULT_WORDS.contains(&&*word.to_lowercase()))
        };
        if let Some(name) = entry
            .label()
            .or(folder)
            .filter(is_fault)
            .filter(|_| entry.annotations().is_none())
        {
            return Err(Error::Unsuitable(format!(
                "an update takes its recordings for normal, and {:?} is marked {name:?}; if they are normal, label them \"normal\"",
                entry.path()
            )));
        }
    }
    Ok(())
}

/// Of annotated recordings, a detector learns what lies between the events.
fn keep_normal_stretches(examples: &mut Examples) -> Result<()> {
    if examples.retain(is_normal) {
        return Ok(());
    }
    Err(Error::Unsuitable(
        "the annotated events leave no whole window of normal time for a detector to learn".into(),
    ))
}

/// Those labelled `normal`, or else all.
fn normal_entries(data: &DataSet) -> Vec<&Entry> {
    let (normal, others): (Vec<&Entry>, Vec<&Entry>) = data
        .entries()
        .iter()
        .partition(|entry| is_normal(entry.label()));
    if normal.is_empty() {
        let labels = BTreeSet::from_iter(others.iter().map(|entry| entry.label())).len();
        if labels > 1 {
            log::warn!(
                "no recording is labelled \"normal\", so those of all {labels} labels count as normal"
            );
        }
        return others;
    }
    if !others.is_empty() {
        log::warn!(
            "{} recordings that are not labelled \"normal\" were left out",
            others.len()
        );
    }
    normal
}
