//! Bringing the distances of different aspects to one scale, and joining them into a score.

use serde::{Deserialize, Serialize};

/// The powers of the means over channels and over aspects. The higher, the more the worst counts.
const CHANNEL_POWER: i32 = 6;
const ASPECT_POWER: i32 = 4;

/// How far held-out normal clips lie from the others, in one aspect.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Scale {
    /// The median distance in each part of the aspect.
    usual: Vec<f64>,
    /// The median of the parts together, and how far above it the farthest tenth lies.
    middle: f64,
    spread: f64,
}

impl Scale {
    /// `held_out` has each clip's distance in each part.
    pub fn fit(held_out: &[&[f64]]) -> Self {
        let sorted = |mut values: Vec<f64>| {
            values.sort_by(f64::total_cmp);
            values
        };
        let usual =
            |part: usize| sorted(held_out.iter().map(|d| d[part]).collect())[held_out.len() / 2];
        let mut scale = Self {
            usual: (0..held_out[0].len())
                .map(|part| usual(part).max(0.05))
                .collect(),
            middle: 0.0,
            spread: 0.0,
        };
        let joined = sorted(
            held_out
                .iter()
                .map(|d| power_mean(scale.ratios(d), CHANNEL_POWER))
                .collect(),
        );
        let farthest = &joined[joined.len() * 9 / 10..];
        scale.middle = joined[joined.len() / 2];
        scale.spread =
            (farthest.iter().sum::<f64>() / farthest.len() as f64 - scale.middle).max(0.1);
        scale
    }

    /// Each part's distance in units of the usual one.
    pub fn ratios(&self, distances: &[f64]) -> impl ExactSizeIterator<Item = f64> {
        distances
            .iter()
            .zip(&self.usual)
            .map(|(distance, usual)| distance / usual)
    }

    /// 1 for a typical normal clip, and about 1.5 for a rare one.
    pub fn surprise(&self, distances: &[f64]) -> f64 {
        let joined = power_mean(self.ratios(distances), CHANNEL_POWER);
        (1.0 + 0.5 * (joined - self.middle) / self.spread).max(0.0)
    }
}

/// `distances` has a list for each aspect.
pub(super) fn score(scales: &[Scale], distances: &[Vec<f64>]) -> f64 {
    let surprises = scales
        .iter()
        .zip(distances)
        .map(|(scale, d)| scale.surprise(d));
    power_mean(surprises, ASPECT_POWER)
}

fn power_mean(values: impl ExactSizeIterator<Item = f64>, power: i32) -> f64 {
    let count = values.len() as f64;
    // The limit keeps the power of the wildest value finite.
    let sum: f64 = values.map(|value| value.min(1e30).powi(power)).sum();
    (sum / count).powf(1.0 / f64::from(power))
}
