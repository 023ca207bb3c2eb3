//! The levels between which a healthy machine stays, and what it means to leave them.

use serde::{Deserialize, Serialize};

use super::level::Level;

/// A channel's limit lies so many deviations above its mean rms.
pub const DEVIATIONS: f64 = 3.0;
/// It lies at least so many decibels above, or the drift of an amplifier would pass it.
pub const LEAST_DECIBELS: f64 = 0.5;
/// A machine has stopped if every channel is this far under its quietest. Wear alone can take 5 dB.
const STOPPED_DECIBELS: f64 = 10.0;
/// A channel that falls this far while others go on has lost its sensor.
const DEAD_DECIBELS: f64 = 25.0;
/// The level of a channel whose samples are all the same is under this.
const CONSTANT: f64 = -190.0;
/// A sensor clips if this share of its samples sits at a rail, and so many times the normal share.
/// With less, the few clipped peaks of a bad fault would hide it.
const CLIPPED_SHARE: f32 = 0.01;
const CLIPPED_RATIO: f32 = 3.0;

/// The levels are in decibels, one a channel.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Limits {
    pub highest: Vec<f64>,
    pub quietest: Vec<f64>,
    /// The greatest clipped share of a normal clip. A coarse converter has some.
    pub clipped_share: f32,
}

impl Limits {
    /// For a model that kept only the mean and the deviation of each level.
    pub fn around(means: &[f64], deviations: &[f64]) -> Self {
        let margins = deviations
            .iter()
            .map(|deviation| (DEVIATIONS * deviation).max(LEAST_DECIBELS));
        let (highest, quietest) = means
            .iter()
            .zip(margins)
            .map(|(mean, margin)| (mean + margin, mean - margin))
            .unzip();
        Self {
            highest,
            quietest,
            clipped_share: CLIPPED_SHARE,
        }
    }

    /// How far the channel that has risen most is above its limit.
    pub fn rise(&self, levels: &[f64]) -> f64 {
        let rises = levels
            .iter()
            .zip(&self.highest)
            .map(|(level, limit)| level - limit);
        rises.fold(CONSTANT, f64::max)
    }

    /// What keeps a clip from saying anything about wear, if something does.
    pub fn condition(&self, levels: &[f64], clipped_share: f32) -> Option<Level> {
        let live = levels
            .iter()
            .zip(&self.quietest)
            .filter(|(_, quietest)| **quietest > CONSTANT);
        let falls = Vec::from_iter(live.clone().map(|(level, quietest)| quietest - level));
        let is_stopped = !falls.is_empty() && falls.iter().all(|&fall| fall > STOPPED_DECIBELS);
        if live.clone().all(|(&level, _)| level < CONSTANT) && !falls.is_empty() {
            Some(Level::DeadSensor)
        } else if is_stopped {
            Some(Level::Stopped)
        } else if falls.iter().any(|&fall| fall > DEAD_DECIBELS) {
            Some(Level::DeadSensor)
        } else {
            (clipped_share > CLIPPED_SHARE.max(CLIPPED_RATIO * self.clipped_share))
                .then_some(Level::ClippedSensor)
        }
    }
}
