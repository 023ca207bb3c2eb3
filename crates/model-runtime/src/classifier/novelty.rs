//! Telling that a clip is of no class that a classifier has learned, from those classes alone.

use serde::{Deserialize, Serialize};

use crate::standardiser::MOST_DEVIATIONS;

/// A clip is blank if its squared distance to a blank sound is under this share of that to any
/// example. A class of such sounds has examples as near as the blank, and so is still recognised.
const BLANK_SHARE: f64 = 0.8;

/// Added to a relative distance, so that a clip that was learned has a finite logarithm.
const LEAST_DISTANCE: f64 = 1e-3;

/// How strange a clip looks. One sign catches sounds between the classes, and the other those far
/// from them all.
#[derive(Clone, Copy, Debug)]
pub struct Signs {
    /// The lack of a clear class, and the logarithm of the distance to the nearest example.
    pub values: [f64; 2],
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
            values: [doubt, (nearest / typical + LEAST_DISTANCE).ln()],
            is_blank: to_blanks.any(|distance| distance < BLANK_SHARE * nearest),
        }
    }
}

/// The limit of the familiar.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Novelty {
    pub weights: [f64; 2],
    pub limit: Option<f64>,
}

impl Novelty {
    pub fn refuses(&self, signs: &Signs) -> bool {
        signs.is_blank
            || self
                .limit
                .is_some_and(|limit| self.strangeness(signs) > limit)
    }

    pub fn strangeness(&self, signs: &Signs) -> f64 {
        self.weights[0] * signs.values[0] + self.weights[1] * signs.values[1]
    }
}

pub(super) fn squared_distance(a: &[f32], b: &[f32]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f32>()
        .into()
}

/// The squared distance in which no one column counts for more than [`MOST_DEVIATIONS`].
pub(super) fn weighted_distance(a: &[f32], b: &[f32], weights: &[f32]) -> f64 {
    const MOST: f32 = (MOST_DEVIATIONS * MOST_DEVIATIONS) as f32;
    let term = |a: f32, b: f32, weight: f32| {
        let square = (a - b) * weight * ((a - b) * weight);
        if square < MOST { square } else { MOST }
    };
    let [a, b, weights] = [a, b, weights].map(<[f32]>::as_chunks::<8>);
    let mut lanes = [0.0_f32; 8];
    for ((a, b), weights) in a.0.iter().zip(b.0).zip(weights.0) {
        lanes = std::array::from_fn(|i| lanes[i] + term(a[i], b[i], weights[i]));
    }
    for (lane, ((&a, &b), &weight)) in lanes.iter_mut().zip(a.1.iter().zip(b.1).zip(weights.1)) {
        *lane += term(a, b, weight);
    }
    lanes.into_iter().sum::<f32>().into()
}
