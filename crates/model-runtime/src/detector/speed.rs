//! Taking out of a clip's features what the speed of the shaft explains.

use serde::{Deserialize, Serialize};

/// Without a stated speed, so many are tried across the learned range.
const TRIED: usize = 9;

/// Each feature as a straight line over the logarithm of the speed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SpeedTrend {
    /// The logarithms of the mean, the lowest and the highest learned speed in rpm.
    pub centre: f64,
    pub range: [f64; 2],
    pub slopes: Vec<f32>,
}

impl SpeedTrend {
    /// The features that a clip at `rpm` would have at the mean speed.
    pub fn removed(&self, features: &[f32], rpm: f64) -> Vec<f32> {
        let away = (rpm.ln() - self.centre) as f32;
        features
            .iter()
            .zip(&self.slopes)
            .map(|(feature, slope)| feature - away * slope)
            .collect()
    }

    /// The stated speed, or else those that the machine may be running at.
    pub fn candidates(&self, rpm: Option<f64>) -> Vec<f64> {
        let [low, high] = self.range;
        let tried = |step: usize| (low + (high - low) * step as f64 / (TRIED - 1) as f64).exp();
        rpm.map_or_else(|| (0..TRIED).map(tried).collect(), |rpm| vec![rpm])
    }
}
