//! Standard scores that one wild feature cannot dominate.

use core_types::{FitUnsupervised, Result, check, rows};
use preprocess::Scaler;
use serde::{Deserialize, Serialize};

/// Works on rows that lie one after another in a slice.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Standardiser(Scaler);

impl Standardiser {
    pub fn fit(features: &[f32], width: usize) -> Result<Self> {
        Scaler::params().fit(&rows(features, width)?).map(Self)
    }

    pub fn width(&self) -> usize {
        self.0.means().len()
    }

    /// The deviation of each feature.
    pub fn scales(&self) -> Vec<f64> {
        self.0.scales()
    }

    /// Scores cut off at 6 deviations, past which a classifier learns nothing more.
    pub fn clipped(&self, features: Vec<f32>) -> Result<Vec<f32>> {
        self.scores(features, |score| score.clamp(-6.0, 6.0))
    }

    /// Scores that grow only as a logarithm past 2 deviations, so that worse is still higher.
    pub fn compressed(&self, features: &[f32]) -> Result<Vec<f32>> {
        self.scores(features.to_vec(), |score| 2.0 * (score / 2.0).asinh())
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
