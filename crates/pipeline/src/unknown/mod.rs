//! Telling that a clip is of no class that a classifier has learned, from those classes alone.

mod blanks;
mod heard;

use serde::{Deserialize, Serialize};

pub(crate) use blanks::blanks;
pub(crate) use heard::Heard;

use crate::model::threshold;

/// A clip is blank if its squared distance to a blank sound is under this share of that to any
/// example. A class of such sounds has examples as near as the blank, and so is still recognised.
const BLANK_SHARE: f64 = 0.8;

/// With fewer held-out examples nothing can be said of how new ones vary.
const FEWEST_EXAMPLES: usize = 4;

/// Another speaker or microphone moves a known sound away from the examples too, so the distance
/// counts for less.
const WEIGHTS: [f64; 2] = [1.4, 0.6];

/// The least spread of each sign. Where known clips all look alike, a trifle must not be strange.
const LEAST_SPREADS: [f64; 2] = [0.05, 0.1];

/// How strange a clip looks. One sign catches sounds between the classes, and the other those far
/// from them all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signs {
    /// The lack of a clear class, and the logarithm of the distance to the nearest example.
    values: [f64; 2],
    is_blank: bool,
}

impl Signs {
    /// All distances are squared, and `typical` is their unit.
    pub fn new(
        doubt: f64,
        nearest: f64,
        typical: f64,
        mut to_blanks: impl Iterator<Item = f64>,
    ) -> Self {
        Self {
            values: [doubt, (nearest / typical + 1e-3).ln()],
            is_blank: to_blanks.any(|distance| distance < BLANK_SHARE * nearest),
        }
    }
}

/// The limit of the familiar.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Unknown {
    weights: [f64; 2],
    limit: Option<f64>,
}

impl Unknown {
    /// The limit that a share `rate` of new, known clips passes, from the signs of held-out ones.
    pub fn fit(held_out: &[Signs], rate: f64) -> Self {
        let mut unknown = Self {
            weights: [0.0; 2],
            limit: None,
        };
        if held_out.len() < FEWEST_EXAMPLES || rate == 0.0 {
            return unknown;
        }
        unknown.weights = [0, 1].map(|sign| {
            let mut values: Vec<f64> = held_out.iter().map(|signs| signs.values[sign]).collect();
            values.sort_by(f64::total_cmp);
            let spread = values[values.len() * 9 / 10] - values[values.len() / 2];
            WEIGHTS[sign] / spread.max(LEAST_SPREADS[sign])
        });
        let scores: Vec<f64> = held_out.iter().map(|s| unknown.strangeness(s)).collect();
        let mut sorted = scores.clone();
        sorted.sort_by(f64::total_cmp);
        let least = sorted[sorted.len() / 2] + 1.0;
        unknown.limit = Some(threshold(&scores, rate).max(least));
        unknown
    }

    pub fn refuses(&self, signs: &Signs) -> bool {
        signs.is_blank
            || self
                .limit
                .is_some_and(|limit| self.strangeness(signs) > limit)
    }

    fn strangeness(&self, signs: &Signs) -> f64 {
        self.weights[0] * signs.values[0] + self.weights[1] * signs.values[1]
    }
}

pub(crate) fn squared_distance(a: &[f32], b: &[f32]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f32>()
        .into()
}

/// The squared distance in which no one column counts for more than six deviations.
pub(crate) fn weighted_distance(a: &[f32], b: &[f32], weights: &[f32]) -> f64 {
    let mut lanes = [0.0_f32; 8];
    for ((a, b), weights) in a.chunks(8).zip(b.chunks(8)).zip(weights.chunks(8)) {
        for (lane, ((a, b), weight)) in lanes.iter_mut().zip(a.iter().zip(b).zip(weights)) {
            *lane += ((a - b) * weight).powi(2).min(36.0);
        }
    }
    lanes.into_iter().sum::<f32>().into()
}
