//! Learning what the normal clips of one training or one update look like.

use std::collections::BTreeMap;

use clip_features::{Result, internal::Family};
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::detector::{Gauge, Run, Scale, distances, score};
use xxhash_rust::xxh3::xxh3_64;

use super::aspects::Aspect;
use super::{limits, scale, screening::LeftOut, speed};
use crate::examples::Examples;
use crate::reading::{DataOptions, Stage};
use crate::validation::{Splits, threshold};

/// At most this many normal examples are kept, so that a score takes the same time however many
/// were learned from. With over four channels it is fewer, down to a quarter.
const MOST_REFERENCES: usize = 1024;

/// The clipping of this quantile of the normal clips counts as normal.
const USUAL_CLIPPING: f32 = 0.9;
/// A run in which an aspect spreads this many times as far can hide what the other would find.
const FAR_MORE_VARIED: f64 = 5.0;

/// Fits on everything, and gives each example's out-of-fold score.
pub(super) fn fit(
    examples: &Examples,
    left_out: &LeftOut,
    splits: &Splits,
    false_alarm_rate: f64,
    options: &DataOptions,
) -> Result<(Run, Vec<f64>)> {
    let layout = examples.recipe.layout();
    let aspects = Aspect::all(examples, &layout);
    let step = options.start(Stage::Fitting, splits.count + 1);
    let fit = |references: &[&[f32]]| {
        let fit = |aspect: &Aspect| Ok((aspect.family, aspect.fit(references)?));
        aspects.iter().map(fit).collect::<Result<Vec<_>>>()
    };
    let held_out = splits.out_of_fold(|train, test| {
        let trend = speed::trend(examples, train);
        let levelled = |rows: &[usize]| {
            Vec::from_iter(
                rows.iter()
                    .map(|&row| speed::levelled(examples, row, trend.as_ref())),
            )
        };
        let (known, clips) = (levelled(&references(examples, train)), levelled(test));
        Ok(distances(&fit(&slices(&known))?, &slices(&clips)).inspect(|_| step())?)
    })?;
    let scale =
        |aspect: usize| scale::fit(&Vec::from_iter(held_out.iter().map(|d| &d[aspect][..])));
    let scales: Vec<Scale> = (0..aspects.len()).map(scale).collect();
    let scores: Vec<f64> = held_out.iter().map(|d| score(&scales, d)).collect();

    let everything = Vec::from_iter(0..examples.len());
    let trend = speed::trend(examples, &everything);
    let levelled = |&row: &usize| speed::levelled(examples, row, trend.as_ref());
    let references = Vec::from_iter(references(examples, &everything).iter().map(levelled));
    let mut levels = Vec::from_iter(
        everything
            .iter()
            .map(|row| examples.recipe.loudness(&levelled(row))),
    );
    // A healthy machine's knocks would blur its features, but its limit has to allow for them.
    levels.extend(
        left_out
            .iter()
            .map(|(features, rpm)| match trend.as_ref().zip(*rpm) {
                Some((trend, rpm)) => examples.recipe.loudness(&trend.removed(features, rpm)),
                None => examples.recipe.loudness(features),
            }),
    );
    let mut clipped = Vec::from_iter(
        examples
            .as_slice()
            .iter()
            .map(|example| example.clipped_share),
    );
    let clipped_share = quantile(&mut clipped, USUAL_CLIPPING, Floor).unwrap_or_default();
    let kept = |family| {
        let columns = layout.of(family).unwrap_or_default();
        references
            .iter()
            .map(|row| row[columns.clone()].to_vec())
            .collect()
    };
    let run = Run {
        aspects: fit(&slices(&references))?,
        limits: Some(limits::fit(&levels, clipped_share)),
        scales,
        levels: kept(Family::Levels),
        offsets: kept(Family::Offset),
        threshold: threshold(&scores, false_alarm_rate),
        speed: trend,
    };
    step();
    Ok((run, scores))
}

pub(super) fn is_far_more_varied(run: &Run, other: &Run) -> bool {
    let spread = |gauges: &[Gauge]| gauges.iter().flat_map(|gauge| &gauge.scales).sum::<f64>();
    run.aspects.iter().any(|(family, own)| {
        let theirs = other.aspects.iter().find(|(theirs, _)| theirs == family);
        theirs.is_some_and(|(_, theirs)| spread(own) > FAR_MORE_VARIED * spread(theirs))
    })
}

fn slices(rows: &[Vec<f32>]) -> Vec<&[f32]> {
    rows.iter().map(Vec::as_slice).collect()
}

fn references(examples: &Examples, rows: &[usize]) -> Vec<usize> {
    // Keyed by hash, copies count once and the first so many are a random sample.
    let keyed = |&row: &usize| (xxh3_64(bytemuck::cast_slice(examples.row(row))), row);
    let distinct: BTreeMap<u64, usize> = rows.iter().map(keyed).collect();
    let most = MOST_REFERENCES / examples.recipe.channels().div_ceil(4).min(4);
    distinct.into_values().take(most).collect()
}
