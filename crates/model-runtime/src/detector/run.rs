//! What the normal clips of one training or one update look like.

use clip_features::{Recipe, internal::Family};
use core_types::{Error, Result, check};
use serde::{Deserialize, Serialize};

use super::departures::departures;
use super::detection::Detection;
use super::gauge::Gauge;
use super::limits::Limits;
use super::scale::{self, Scale};
use super::speed::SpeedTrend;

/// For each aspect, a clip's distance in each of its parts.
pub type Distances = Vec<Vec<f64>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub aspects: Vec<(Family, Vec<Gauge>)>,
    pub scales: Vec<Scale>,
    /// The band levels and the offsets of each reference, to say how a clip differs.
    pub levels: Vec<Vec<f32>>,
    pub offsets: Vec<Vec<f32>>,
    pub threshold: f64,
    #[serde(default)]
    pub limits: Option<Limits>,
    #[serde(default)]
    pub speed: Option<SpeedTrend>,
}

impl Run {
    pub fn score(&self, clip: &[f32]) -> Result<(f64, Distances)> {
        check::count("scales", self.aspects.len(), self.scales.len())?;
        let distances = distances(&self.aspects, &[clip])?.remove(0);
        Ok((scale::score(&self.scales, &distances), distances))
    }

    /// Its limits. A run of an earlier release has them only in the gauge of its loudness.
    pub fn limits(&self) -> Option<Limits> {
        let loudness = || {
            self.aspects
                .iter()
                .find(|aspect| aspect.0 == Family::Loudness)?
                .1
                .first()
        };
        self.limits
            .clone()
            .or_else(|| loudness().map(|gauge| Limits::around(&gauge.means, &gauge.scales)))
    }

    /// The clip as this run compares it: once, or at each speed that it may have.
    pub fn views(&self, clip: &[f32], rpm: Option<f64>) -> Vec<Vec<f32>> {
        match &self.speed {
            Some(trend) => trend
                .candidates(rpm)
                .into_iter()
                .map(|rpm| trend.removed(clip, rpm))
                .collect(),
            None => vec![clip.to_vec()],
        }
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
        if let Some((_, gauges)) = self
            .aspects
            .iter()
            .find(|aspect| aspect.0 == Family::Levels)
            && let Some(gauge) = gauges.get(channel)
        {
            let gaps = gaps(gauge, clip, &self.levels, gauge.columns().start)?;
            check::count("bands", recipe.bands(), gaps.len())?;
            detection.departures = departures(&gaps, &gauge.scales, &recipe.band_edges());
        }
        Ok(channel)
    }
}

pub fn distances(aspects: &[(Family, Vec<Gauge>)], clips: &[&[f32]]) -> Result<Vec<Distances>> {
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
