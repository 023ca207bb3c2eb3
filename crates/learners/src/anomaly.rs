//! Anomaly scores from the distance to the nearest normal rows.

use core_types::{AsMatrix, Error, FitUnsupervised, Float, Predict, Result};
use serde::{Deserialize, Serialize};

use crate::{distance::Points, setting, table::Table};

/// The settings of [`KnnScorer`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct KnnScorerParams {
    neighbours: usize,
}

impl Default for KnnScorerParams {
    fn default() -> Self {
        Self { neighbours: 2 }
    }
}

impl KnnScorerParams {
    /// How many of the nearest rows count, or all of them if there are fewer. The default is 2.
    pub fn neighbours(mut self, count: usize) -> Self {
        self.neighbours = count;
        self
    }
}

impl<T: Float> FitUnsupervised<T> for KnnScorerParams {
    type Model = KnnScorer;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<KnnScorer> {
        KnnScorer::try_from(Stored {
            rows: Points::new(&Table::training(x)?),
            neighbours: self.neighbours,
        })
    }
}

/// Scores a row by its mean Euclidean distance to the nearest training rows, which are all normal.
///
/// ```
/// use learners::{FitUnsupervised, KnnScorer, Predict, rows};
///
/// let model = KnnScorer::params().fit(&rows(&[0.0, 1.0, 2.0], 1)?)?;
/// assert_eq!(model.predict(&rows(&[0.5, 10.0], 1)?)?, [0.5, 8.5]);
/// assert_eq!(model.training_scores(), [1.5, 1.0, 1.5]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct KnnScorer {
    rows: Points,
    neighbours: usize,
}

#[derive(Deserialize)]
struct Stored {
    rows: Points,
    neighbours: usize,
}

impl TryFrom<Stored> for KnnScorer {
    type Error = Error;

    fn try_from(Stored { rows, neighbours }: Stored) -> Result<Self> {
        setting::at_least_one("the number of neighbours", neighbours)?;
        Ok(Self { rows, neighbours })
    }
}

impl KnnScorer {
    /// The default settings.
    pub fn params() -> KnnScorerParams {
        KnnScorerParams::default()
    }

    /// The score of each training row against the others, which shows what a normal score is.
    /// A lone row scores 0. The time grows with the square of the rows.
    pub fn training_scores(&self) -> Vec<f64> {
        let with_itself = self.neighbours.saturating_add(1);
        let rows = self.rows.clone().into();
        self.rows
            .k_nearest(&rows, with_itself, |found| mean_distance(&found[1..]))
    }

    /// The training rows that decide the score of `row`, by index, nearest first.
    ///
    /// # Errors
    /// If `row` has the wrong width or is not finite.
    pub fn nearest<T: Float>(&self, row: &[T]) -> Result<Vec<usize>> {
        let query = Table::input(&core_types::row(row), self.rows.width())?;
        let found = self.rows.k_nearest(&query, self.neighbours, |found| found);
        Ok(found
            .into_iter()
            .flatten()
            .map(|(index, _)| index)
            .collect())
    }
}

impl<T: Float> Predict<T> for KnnScorer {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let x = Table::input(x, self.rows.width())?;
        let score = |found: Vec<_>| T::cast(mean_distance(&found));
        Ok(self.rows.k_nearest(&x, self.neighbours, score))
    }
}

fn mean_distance(found: &[(usize, f64)]) -> f64 {
    let total = found
        .iter()
        .fold(0.0, |total, (_, squared)| total + squared.sqrt());
    total / found.len().max(1) as f64
}
