use core_types::{AsMatrix, Error, Float, Matrix, Predict, Result, Transform, check};
use serde::{Deserialize, Serialize};

use super::ImputerParams;
use super::column::{Column, Filling};
use crate::missing::{check_columns, check_no_infinity};
use crate::scaler::owned;

/// Fills missing values (NaN) by predicting each column from the others, with any estimator.
///
/// Holes start at their column's mean. Each round then takes the columns from the fewest holes to
/// the most, fits the column's estimator on the rows where it is observed, and predicts the rest,
/// until the values settle. The imputer keeps the models of every round and replays them on new
/// rows, each row on its own. It never changes an observed value or the shape.
///
/// `M` is the estimators' model type. The imputer is `Clone`, `Send`, `Sync` and serialisable
/// whenever `M` is.
///
/// ```
/// use learners::{KnnClassifier, Ridge};
/// use preprocess::{FitUnsupervised, Imputer, Transform, rows};
///
/// const NAN: f64 = f64::NAN;
/// let x = rows(&[
///     1.0,  2.0, 7.0,
///     2.0,  NAN, 7.0,
///     3.0,  6.0, 7.0,
///     8.0, 16.0, 9.0,
///     9.0, 18.0, NAN,
/// ], 3)?;
/// let imputer = Imputer::params(Ridge::params().alpha(1e-6))
///     .categorical([2], KnnClassifier::params().neighbours(1))
///     .fit(&x)?;
/// let filled = imputer.transform(&x)?;
/// assert!((filled[(1, 1)] - 4.0).abs() < 0.01);
/// assert_eq!(filled[(4, 2)], 9.0);
/// # Ok::<(), preprocess::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<M>")]
pub struct Imputer<M> {
    columns: Vec<Column>,
    /// The columns in the order they are filled, each with its model of each round.
    /// A column's last model also serves any later round.
    steps: Vec<(usize, Vec<M>)>,
    max_rounds: usize,
    settled: bool,
}

#[derive(Deserialize)]
struct Stored<M> {
    columns: Vec<Column>,
    steps: Vec<(usize, Vec<M>)>,
    max_rounds: usize,
    settled: bool,
}

impl<M> TryFrom<Stored<M>> for Imputer<M> {
    type Error = Error;

    fn try_from(stored: Stored<M>) -> Result<Self> {
        Self::new(
            stored.columns,
            stored.steps,
            stored.max_rounds,
            stored.settled,
        )
    }
}

// On one concrete type, so that the call needs no model type: `fit` finds it.
impl Imputer<()> {
    /// The default settings, with the regressor for every column that is given no other: anything
    /// that implements [`Fit`](core_types::Fit), such as an [`FnEstimator`](crate::FnEstimator).
    pub fn params<E>(regressor: E) -> ImputerParams<E> {
        ImputerParams::new(regressor)
    }
}

impl<M> Imputer<M> {
    pub(super) fn new(
        columns: Vec<Column>,
        steps: Vec<(usize, Vec<M>)>,
        max_rounds: usize,
        settled: bool,
    ) -> Result<Self> {
        let starts: Vec<f64> = columns.iter().map(|column| column.start).collect();
        check::training_rows(core_types::row(&starts))?;
        check_columns(steps.iter().map(|step| &step.0), columns.len())?;
        for (_, models) in &steps {
            if !(1..=max_rounds).contains(&models.len()) {
                let expected = format!("from 1 to the most rounds, {max_rounds}");
                return Err(Error::invalid(
                    "a column's number of models",
                    models.len(),
                    expected,
                ));
            }
        }
        Ok(Self {
            columns,
            steps,
            max_rounds,
            settled,
        })
    }

    /// How many rounds the fit took.
    pub fn rounds(&self) -> usize {
        self.steps
            .iter()
            .map(|step| step.1.len())
            .fold(1, usize::max)
    }

    /// Whether the training values settled before the rounds ran out. Those of an estimator that
    /// answers in jumps, such as a tree or nearest neighbours, often never do, and are still useful.
    pub fn settled(&self) -> bool {
        self.settled
    }
}

impl<T: Float, M: Predict<T, Output = T>> Transform<T> for Imputer<M> {
    /// A copy of `x` with every NaN filled.
    ///
    /// # Errors
    /// If `x` has the wrong width or holds an infinity, or a model fails.
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("columns", self.columns.len(), x.ncols())?;
        check_no_infinity(x)?;
        let mut filling = Filling::new(&self.columns, owned(x));
        for round in 0..self.max_rounds {
            filling.moved.fill(false);
            for (column, models) in &self.steps {
                filling.refill(*column, &models[round.min(models.len() - 1)])?;
            }
            // Rows stop one by one, so that none depends on the rest of its batch.
            if round + 1 >= self.rounds() {
                if !filling.moved.contains(&true) {
                    break;
                }
                for rows in &mut filling.holes {
                    rows.retain(|&row| filling.moved[row]);
                }
            }
        }
        Ok(filling.values)
    }
}
