use core_types::{AsMatrix, Error, Fit, Float, Predict, Result, check};
use serde::{Deserialize, Serialize};

use super::voters::{Voters, Weighting};
use crate::{distance::Points, table::Table};

/// The settings of [`KnnRegressor`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct KnnRegressorParams {
    neighbours: usize,
    weighting: Weighting,
}

impl Default for KnnRegressorParams {
    fn default() -> Self {
        Self {
            neighbours: 5,
            weighting: Weighting::Uniform,
        }
    }
}

impl KnnRegressorParams {
    /// How many rows vote, or all of them if there are fewer. The default is 5.
    pub fn neighbours(mut self, count: usize) -> Self {
        self.neighbours = count;
        self
    }

    /// How much each counts. The default is [`Weighting::Uniform`].
    pub fn weighting(mut self, weighting: Weighting) -> Self {
        self.weighting = weighting;
        self
    }
}

impl<T: Float> Fit<T, T> for KnnRegressorParams {
    type Model = KnnRegressor;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<KnnRegressor> {
        let x = Table::training(x)?;
        let targets = x.targets(y)?;
        let voters = Voters {
            rows: Points::new(&x),
            neighbours: self.neighbours,
            weighting: self.weighting,
        };
        Stored { voters, targets }.try_into()
    }
}

/// Predicts the mean target of the nearest training rows, by Euclidean distance.
///
/// The search is exact and visits every training row. Of rows equally far, the earlier is nearer.
///
/// ```
/// use learners::{Fit, KnnRegressor, Predict, rows};
///
/// let x = rows(&[0.0, 1.0, 10.0], 1)?;
/// let model = KnnRegressor::params().neighbours(2).fit(&x, &[2.0, 4.0, 50.0])?;
/// assert_eq!(model.predict_one(&[0.2])?, 3.0);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct KnnRegressor {
    voters: Voters,
    targets: Vec<f64>,
}

#[derive(Deserialize)]
struct Stored {
    voters: Voters,
    targets: Vec<f64>,
}

impl TryFrom<Stored> for KnnRegressor {
    type Error = Error;

    fn try_from(Stored { voters, targets }: Stored) -> Result<Self> {
        voters.check(targets.len())?;
        check::finite_values("the target", &targets)?;
        Ok(Self { voters, targets })
    }
}

impl KnnRegressor {
    /// The default settings.
    pub fn params() -> KnnRegressorParams {
        KnnRegressorParams::default()
    }
}

impl<T: Float> Predict<T> for KnnRegressor {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        self.voters.poll(x, |votes, total| {
            let terms = votes
                .iter()
                .map(|&(row, weight)| weight * self.targets[row]);
            T::cast(terms.sum::<f64>() / total)
        })
    }
}
