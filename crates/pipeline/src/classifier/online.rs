//! Fitting a classifier that goes on learning, and ends the same in whatever order the recordings come.

use std::collections::BTreeSet;

use clip_features::Result;
use core_types::{Error, check};
use model_runtime::classifier::{
    DecisionRule, Design, Kept, Linear, Memory, Online, Sample, Scores, by_row, priors,
    sample_signs,
};
use serde::{Serialize, de::DeserializeOwned};
use spectrop::learn::ClassMoments;

use super::labelled::Labelled;
use super::{blend, linear, novelty, sample};
use crate::standardising::{BLOCK_ROWS, standardiser};
use crate::validation::spread;

/// The folds of the cross-validation within the sample: as many as its smallest classes keep.
const SAMPLE_FOLDS: usize = 4;

/// The classifier that has learned the `chosen` examples and no others.
pub(super) fn fit(
    data: &Labelled<'_>,
    chosen: &[usize],
    design: &Design,
    rule: DecisionRule,
) -> Result<Online> {
    let memory = Memory {
        design: design.clone(),
        rule: Some(rule),
        moments: Vec::new(),
        versions: 1 + data.examples.learned_copies() as u64,
        sample: Sample::default(),
        lengths: Vec::new(),
    };
    learn(memory, linear::no_moments(&design.views)?, data, chosen)
}

/// The classifier that has learned all of `data` too. One that an earlier release trained does not
/// know the lengths of its examples, which are then taken to be its `window`.
pub(super) fn updated(classifier: &Online, window: f64, data: &Labelled<'_>) -> Result<Online> {
    let mut memory = classifier.memory.clone();
    if memory.lengths.is_empty() {
        memory.lengths.push((window, memory.examples()));
    }
    let moments = restated(&std::mem::take(&mut memory.moments))?;
    learn(
        memory,
        moments,
        data,
        &Vec::from_iter(0..data.targets.len()),
    )
}

/// The median length of all the examples that were ever learned.
pub(super) fn median_length(memory: &Memory) -> Option<f64> {
    let half = memory.lengths.iter().map(|length| length.1).sum::<u64>() / 2;
    let mut seen = 0;
    let passes_half = |(_, count): &&(f64, u64)| {
        seen += count;
        seen > half
    };
    memory
        .lengths
        .iter()
        .find(passes_half)
        .map(|length| length.0)
}

fn learn(
    mut memory: Memory,
    mut moments: Vec<ClassMoments<String>>,
    data: &Labelled<'_>,
    chosen: &[usize],
) -> Result<Online> {
    let (views, skipped) = (&memory.design.views, memory.design.skipped);
    let (rows, labels) = data.training_rows(chosen, skipped, &data.labels);
    for (rows, labels) in rows.chunks(BLOCK_ROWS).zip(labels.chunks(BLOCK_ROWS)) {
        linear::add_rows(views, &mut moments, &rows.concat(), labels)?;
    }
    let linears = linear::from_moments(views, &moments)?;
    memory.moments = restated(&moments)?;
    drop(moments);
    sample::add(&mut memory.sample, data, chosen, skipped);

    let lengths = chosen
        .iter()
        .map(|&row| (data.examples.as_slice()[row].duration(), 1));
    memory.lengths.extend(lengths);
    memory.lengths.sort_by(|a, b| a.0.total_cmp(&b.0));
    let counted = |same: &[(f64, u64)]| (same[0].0, same.iter().map(|length| length.1).sum());
    memory.lengths = memory
        .lengths
        .chunk_by(|a, b| a.0 == b.0)
        .map(counted)
        .collect();
    calibrated(memory, linears, data.examples.width() - skipped)
}

/// `spectrop`'s moments and the runtime's are stored alike, and that is all that they share.
fn restated<T: DeserializeOwned>(moments: &impl Serialize) -> core_types::Result<T> {
    let bytes =
        rmp_serde::to_vec_named(moments).map_err(|cause| Error::foreign(cause.to_string()))?;
    rmp_serde::from_slice(&bytes).map_err(|cause| Error::foreign(cause.to_string()))
}

/// Fits the blend and the limit of the familiar on a cross-validation within the sample.
fn calibrated(memory: Memory, linears: Linear<String>, width: usize) -> Result<Online> {
    let (targets, kept): (Vec<usize>, Vec<&Kept>) = memory.sample.iter().unzip();
    let rows = Vec::from_iter(kept.iter().map(|kept| &kept.features[..]));
    rows.iter()
        .try_for_each(|row| check::count("features", width, row.len()))?;
    let (all, classes) = (rows.concat(), linears.classes().len());
    let trials = trials(&targets, &kept, classes)?;
    let (mut learned, mut held_out) = (Vec::new(), Vec::new());
    for (train, test) in &trials {
        let (features, labels): (Vec<&[f32]>, Vec<usize>) =
            train.iter().map(|&row| (rows[row], targets[row])).unzip();
        let linear = linear::from_rows(&memory.design.views, &features.concat(), &labels)?;
        let scores = by_row(&linear.scores(&all, width)?, classes)?;
        learned.extend(train.iter().map(|&row| scores[row].clone()));
        held_out.extend(test.iter().map(|&row| (row, train, scores[row].clone())));
    }
    let priors = priors(&blend::counts(&targets, classes));
    let (scores, right): (Vec<&Scores>, Vec<usize>) = held_out
        .iter()
        .map(|(row, _, s)| (s, targets[*row]))
        .unzip();
    let balance = memory.rule.is_some_and(|rule| rule.balance);
    let blend = blend::fit(&scores, &right, &priors, balance);
    let blend = blend.unwrap_or_else(|| blend::cautious(linears.members(), false));

    let mut novelty = None;
    if let Some(rule) = memory.rule {
        let scales = standardiser(&rows)?.scales();
        let weights: Vec<f32> = scales.iter().map(|scale| scale.recip() as f32).collect();
        let signs = held_out.iter().map(|(row, train, _)| {
            let known = train.iter().map(|&row| (targets[row], kept[row]));
            sample_signs(rows[*row], known, &[], &weights)
        });
        let limit = novelty::fit(&Vec::from_iter(signs), rule.unknown_rate);
        novelty = Some((weights, limit));
    }
    let by_model = by_row(&linears.scores(&all, width)?, classes)?;
    Ok(Online {
        blend: blend::carried_over(blend, &Vec::from_iter(&learned), &Vec::from_iter(&by_model)),
        memory,
        linears,
        novelty,
    })
}

/// Rows of the sample to learn and to test. Whole groups are held out where that leaves every
/// class to learn from; else whole recordings.
fn trials(
    targets: &[usize],
    kept: &[&Kept],
    classes: usize,
) -> Result<Vec<(Vec<usize>, Vec<usize>)>> {
    let mut trials = Vec::new();
    for unit in [|kept: &&Kept| kept.group, |kept: &&Kept| kept.recording] {
        let fold_of = spread(
            targets,
            &Vec::from_iter(kept.iter().map(unit)),
            SAMPLE_FOLDS,
            0,
        )?;
        for fold in BTreeSet::from_iter(&fold_of) {
            let (train, test): (Vec<usize>, Vec<usize>) =
                (0..kept.len()).partition(|&row| fold_of[row] != *fold);
            let learned = BTreeSet::from_iter(train.iter().map(|&row| targets[row]));
            if learned.len() == classes && train.len() > classes {
                trials.push((train, test));
            }
        }
        if !trials.is_empty() {
            break;
        }
    }
    Ok(trials)
}
