//! Bringing the distances of different aspects to one scale, and joining them into a score.

use serde::{Deserialize, Serialize};

/// The powers of the means over channels and over aspects. The higher, the more the worst counts.
const CHANNEL_POWER: i32 = 6;
const ASPECT_POWER: i32 = 4;

/// How far held-out normal clips lie from the others, in one aspect.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scale {
    /// The median distance in each part of the aspect.
    pub usual: Vec<f64>,
    /// The median of the parts together, and how far above it the farthest tenth lies.
    pub middle: f64,
    pub spread: f64,
}

impl Scale {
    /// Each part's distance in units of the usual one.
    pub fn ratios(&self, distances: &[f64]) -> impl ExactSizeIterator<Item = f64> {
        distances
            .iter()
            .zip(&self.usual)
            .map(|(distance, usual)| distance / usual)
    }

    /// The parts' ratios as one, in which the worst counts most.
    pub fn joined(&self, distances: &[f64]) -> f64 {
        power_mean(self.ratios(distances), CHANNEL_POWER)
    }

    /// 1 for a typical normal clip, and about 1.5 for a rare one.
    pub fn surprise(&self, distances: &[f64]) -> f64 {
        (1.0 + 0.5 * (self.joined(distances) - self.middle) / self.spread).max(0.0)
    }
}

/// `distances` has a list for each aspect.
pub fn score(scales: &[Scale], distances: &[Vec<f64>]) -> f64 {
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
