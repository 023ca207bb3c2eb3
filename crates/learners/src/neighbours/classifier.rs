use core_types::{AsMatrix, Error, Fit, Float, Label, Matrix, Predict, PredictProba, Result};
use serde::{Deserialize, Serialize};

use super::voters::{Voters, Weighting};
use crate::{classes, distance::Points, table::Table};

/// The settings of [`KnnClassifier`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct KnnClassifierParams {
    neighbours: usize,
    weighting: Weighting,
}

impl Default for KnnClassifierParams {
    fn default() -> Self {
        Self {
            neighbours: 5,
            weighting: Weighting::Uniform,
        }
    }
}

impl KnnClassifierParams {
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

impl<T: Float, L: Label> Fit<T, L> for KnnClassifierParams {
    type Model = KnnClassifier<L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Self::Model> {
        let voters = Voters {
            rows: Points::new(&Table::training(x)?),
            neighbours: self.neighbours,
            weighting: self.weighting,
        };
        let (classes, targets) = classes::numbered(y);
        KnnClassifier::try_from(Stored {
            voters,
            classes,
            targets,
        })
    }
}

/// Predicts the commonest class among the nearest training rows, by Euclidean distance.
///
/// The search is exact and visits every training row. Of rows equally far, the earlier is nearer.
/// A tied vote goes to the class that sorts first.
///
/// ```
/// use learners::{Fit, KnnClassifier, Predict, PredictProba, rows};
///
/// let x = rows(&[0.0, 1.0, 2.0, 9.0, 10.0], 1)?;
/// let model = KnnClassifier::params().neighbours(4).fit(&x, &["a", "a", "a", "b", "b"])?;
/// assert_eq!(model.predict_one(&[1.5])?, "a");
/// assert_eq!(model.predict_proba_one(&[1.5])?, [0.75, 0.25]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    try_from = "Stored<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub struct KnnClassifier<L> {
    voters: Voters,
    classes: Vec<L>,
    /// For each training row, its place in `classes`.
    targets: Vec<usize>,
}

#[derive(Deserialize)]
struct Stored<L> {
    voters: Voters,
    classes: Vec<L>,
    targets: Vec<usize>,
}

impl<L: Label> TryFrom<Stored<L>> for KnnClassifier<L> {
    type Error = Error;

    fn try_from(stored: Stored<L>) -> Result<Self> {
        stored.voters.check(stored.targets.len())?;
        classes::check_sorted(&stored.classes)?;
        let count = stored.classes.len();
        if let Some(class) = stored.targets.iter().find(|&&class| class >= count) {
            return Err(Error::invalid(
                "a row's class",
                class,
                format!("below {count}"),
            ));
        }
        Ok(Self {
            voters: stored.voters,
            classes: stored.classes,
            targets: stored.targets,
        })
    }
}

// On one concrete type, so that the call needs no label type: `fit` finds it.
impl KnnClassifier<()> {
    /// The default settings, for labels of any type.
    pub fn params() -> KnnClassifierParams {
        KnnClassifierParams::default()
    }
}

impl<L: Label> KnnClassifier<L> {
    /// The classes, in rising order.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    fn shares<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Vec<f64>>> {
        self.voters.poll(x, |votes, total| {
            let mut shares = vec![0.0; self.classes.len()];
            for &(row, weight) in votes {
                shares[self.targets[row]] += weight;
            }
            shares.iter_mut().for_each(|share| *share /= total);
            shares
        })
    }
}

impl<T: Float, L: Label> Predict<T> for KnnClassifier<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        Ok(classes::most_likely(&self.classes, &self.shares(x)?))
    }
}

impl<T: Float, L: Label> PredictProba<T> for KnnClassifier<L> {
    fn classes(&self) -> &[L] {
        &self.classes
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        Ok(classes::share_matrix(self.classes.len(), &self.shares(x)?))
    }
}
