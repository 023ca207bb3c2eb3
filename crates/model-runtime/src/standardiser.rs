//! Standard scores that one wild feature cannot dominate.

use core_types::{Result, check};
use preprocess::Scaler;
use serde::{Deserialize, Serialize};

/// Past so many deviations a classifier or a regressor learns nothing more from a feature.
pub const MOST_DEVIATIONS: f64 = 6.0;

/// Works on rows that lie one after another in a slice.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Standardiser(pub Scaler);

impl Standardiser {
    pub fn width(&self) -> usize {
        self.0.means().len()
    }

    /// The deviation of each feature.
    pub fn scales(&self) -> Vec<f64> {
        self.0.scales()
    }

    /// Scores cut off at [`MOST_DEVIATIONS`].
    pub fn clipped(&self, features: Vec<f32>) -> Result<Vec<f32>> {
        self.scores(features, |score| {
            score.clamp(-MOST_DEVIATIONS, MOST_DEVIATIONS)
        })
    }

    /// Scores after [`compress`].
    pub fn compressed(&self, features: &[f32]) -> Result<Vec<f32>> {
        self.scores(features.to_vec(), compress)
    }

    fn scores(&self, mut features: Vec<f32>, limit: impl Fn(f64) -> f64) -> Result<Vec<f32>> {
        let (means, scales) = (self.0.means(), self.0.scales());
        check::count("features past a whole row", 0, features.len() % means.len())?;
        for row in features.chunks_exact_mut(means.len()) {
            for (x, (mean, scale)) in row.iter_mut().zip(means.iter().zip(&scales)) {
                *x = limit((f64::from(*x) - mean) / scale) as f32;
            }
        }
        Ok(features)
    }
}

/// Past 2 deviations a score grows only as a logarithm, so that worse is still higher and yet no one
/// feature decides.
pub fn compress(score: f64) -> f64 {
    2.0 * (score / 2.0).asinh()
}
