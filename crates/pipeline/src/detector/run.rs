//! What the normal clips of one training or one update look like.

use std::collections::BTreeMap;

use core_types::{Error, check};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::aspects::Aspect;
use super::departures::departures;
use super::gauge::Gauge;
use super::scale::{self, Scale};
use crate::features::Family;
use crate::model::threshold;
use crate::training::Splits;
use crate::{DataOptions, Detection, Examples, Recipe, Result, Stage};

/// At most this many normal examples are kept, so that a score takes the same time however many
/// were learned from. With over four channels it is fewer, down to a quarter.
const MOST_REFERENCES: usize = 1024;

/// A run in which an aspect spreads this many times as far can hide what the other would find.
const FAR_MORE_VARIED: f64 = 5.0;

/// For each aspect, a clip's distance in each of its parts.
type Distances = Vec<Vec<f64>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Run {
    aspects: Vec<(Family, Vec<Gauge>)>,
    scales: Vec<Scale>,
    /// The band levels and the offsets of each reference, to say how a clip differs.
    levels: Vec<Vec<f32>>,
    offsets: Vec<Vec<f32>>,
    pub threshold: f64,
}

impl Run {
    /// Fits on everything, and gives each example's out-of-fold score.
    pub fn train(
        examples: &Examples,
        splits: &Splits,
        false_alarm_rate: f64,
        options: &DataOptions,
    ) -> Result<(Self, Vec<f64>)> {
        let layout = examples.recipe.layout()?;
        let aspects = Aspect::all(examples, &layout);
        let step = options.start(Stage::Fitting, splits.count + 1);
        let fit = |references: &[&[f32]]| {
            let fit = |aspect: &Aspect| Ok((aspect.family, aspect.fit(references)?));
            aspects.iter().map(fit).collect::<Result<Vec<_>>>()
        };
        let held_out = splits.out_of_fold(|train, test| {
            let clips: Vec<&[f32]> = test.iter().map(|&row| examples.row(row)).collect();
            distances(&fit(&references(examples, train))?, &clips).inspect(|_| step())
        })?;
        let scale =
            |aspect: usize| Scale::fit(&Vec::from_iter(held_out.iter().map(|d| &d[aspect][..])));
        let scales: Vec<Scale> = (0..aspects.len()).map(scale).collect();
        let scores: Vec<f64> = held_out.iter().map(|d| scale::score(&scales, d)).collect();

        let references = references(examples, &Vec::from_iter(0..examples.len()));
        let kept = |family| {
            let columns = layout.of(family).unwrap_or_default();
            references
                .iter()
                .map(|row| row[columns.clone()].to_vec())
                .collect()
        };
        let run = Self {
            aspects: fit(&references)?,
            scales,
            levels: kept(Family::Levels),
            offsets: kept(Family::Offset),
            threshold: threshold(&scores, false_alarm_rate),
        };
        step();
        Ok((run, scores))
    }

    pub fn score(&self, clip: &[f32]) -> Result<(f64, Distances)> {
        check::count("scales", self.aspects.len(), self.scales.len())?;
        let distances = distances(&self.aspects, &[clip])?.remove(0);
        Ok((scale::score(&self.scales, &distances), distances))
    }

    pub fn is_far_more_varied_than(&self, other: &Self) -> bool {
        let spread = |gauges: &[Gauge]| gauges.iter().flat_map(Gauge::scales).sum::<f64>();
        self.aspects.iter().any(|(family, own)| {
            let theirs = other.aspects.iter().find(|(theirs, _)| theirs == family);
            theirs.is_some_and(|(_, theirs)| spread(own) > FAR_MORE_VARIED * spread(theirs))
        })
    }

    /// Adds to `detection` how the clip differs, and gives the channel in which it differs most.
    pub fn explain(
        &self,
        clip: &[f32],
        distances: &Distances,
        recipe: &Recipe,
        detection: &mut Detection,
    ) -> Result<usize> {
        let surprises = self
            .scales
            .iter()
            .zip(distances)
            .map(|(scale, d)| scale.surprise(d));
        let worst = highest(surprises);
        let Some((family, gauges)) = self.aspects.get(worst) else {
            return Ok(0);
        };
        let mut channel = highest(self.scales[worst].ratios(&distances[worst]));
        if let (Family::Offset, [gauge]) = (family, &gauges[..]) {
            let gaps = gaps(gauge, clip, &self.offsets, 0)?;
            channel = highest(gaps.iter().map(|gap| gap.abs()));
            detection.offset = Some(gaps[channel]);
        } else if let (Family::Loudness, [gauge]) = (family, &gauges[..]) {
            channel = highest(gauge.all_scores(&[clip])?.into_iter().map(f64::abs));
        }
        if let (Family::Levels, gauges) = &self.aspects[0]
            && let Some(gauge) = gauges.get(channel)
        {
            let gaps = gaps(gauge, clip, &self.levels, gauge.columns().start)?;
            check::count("bands", recipe.bands(), gaps.len())?;
            detection.departures = departures(&gaps, gauge.scales(), &recipe.band_edges());
        }
        Ok(channel)
    }
}

fn references<'a>(examples: &'a Examples, rows: &[usize]) -> Vec<&'a [f32]> {
    // Keyed by hash, copies count once and the first so many are a random sample.
    let keyed = |&row: &usize| {
        (
            xxh3_64(bytemuck::cast_slice(examples.row(row))),
            examples.row(row),
        )
    };
    let distinct: BTreeMap<u64, &[f32]> = rows.iter().map(keyed).collect();
    let most = MOST_REFERENCES / examples.recipe.channels().div_ceil(4).min(4);
    distinct.into_values().take(most).collect()
}

fn distances(aspects: &[(Family, Vec<Gauge>)], clips: &[&[f32]]) -> Result<Vec<Distances>> {
    let mut all = vec![vec![Vec::new(); aspects.len()]; clips.len()];
    for (aspect, (_, gauges)) in aspects.iter().enumerate() {
        for gauge in gauges {
            let pairs = all.iter_mut().zip(gauge.distances(clips)?);
            pairs.for_each(|(clip, distance)| clip[aspect].push(distance));
        }
    }
    Ok(all)
}

/// Each of a gauge's columns less its mean in the nearest references, whose values start at `from`.
fn gaps(gauge: &Gauge, clip: &[f32], references: &[Vec<f32>], from: usize) -> Result<Vec<f64>> {
    let nearest = gauge.nearest(clip)?;
    let mut gaps: Vec<f64> = clip[gauge.columns()]
        .iter()
        .map(|&value| value.into())
        .collect();
    for &reference in &nearest {
        let values = references
            .get(reference)
            .and_then(|values| values.get(from..));
        let what = "the detector's list of normal levels";
        for (gap, &value) in gaps.iter_mut().zip(values.ok_or(Error::Empty { what })?) {
            *gap -= f64::from(value) / nearest.len() as f64;
        }
    }
    Ok(gaps)
}

fn highest(values: impl Iterator<Item = f64>) -> usize {
    let best = values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(index, _)| index)
}
