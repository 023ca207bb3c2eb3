use core_types::rotation::orthogonalise_rows;
use core_types::{AsMatrix, Fit, Float, Predict, Result};
use faer::MatRef;
use serde::{Deserialize, Serialize};

use super::affine::Affine;
use crate::symmetric::{dot, product, solve};
use crate::{setting, table::Table};

/// Columns whose sums of squares differ by less than this keep seven digits in a product of rows.
const WIDEST_RANGE: f64 = 1e9;

/// The settings of [`Ridge`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct RidgeParams {
    alpha: f64,
    intercept: bool,
}

impl Default for RidgeParams {
    fn default() -> Self {
        Self {
            alpha: 1.0,
            intercept: true,
        }
    }
}

impl RidgeParams {
    /// The weight of the penalty, from 0 (least squares) up. The default is 1.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.alpha = alpha;
        self
    }

    /// Whether to fit an intercept, which is never penalised. The default is `true`.
    pub fn intercept(mut self, intercept: bool) -> Self {
        self.intercept = intercept;
        self
    }

    /// A model for each of `alphas`, in place of the setting's own. They share the products of the
    /// rows, which are most of the work of a fit.
    ///
    /// ```
    /// use learners::{Ridge, rows};
    ///
    /// let path = Ridge::params().fit_path(&rows(&[0.0, 1.0, 2.0], 1)?, &[1.0, 3.0, 5.0], &[0.0, 2.0])?;
    /// assert!((path[0].coefficients()[0] - 2.0).abs() < 1e-12);
    /// assert!((path[1].coefficients()[0] - 1.0).abs() < 1e-12);
    /// # Ok::<(), learners::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Fit::fit`].
    pub fn fit_path<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        y: &[T],
        alphas: &[f64],
    ) -> Result<Vec<Ridge>> {
        let x = Table::training(x)?;
        let y = x.targets(y)?;
        self.fit_table(x, y, alphas)
    }

    fn fit_table(&self, mut x: Table, y: Vec<f64>, alphas: &[f64]) -> Result<Vec<Ridge>> {
        let mut y = Table::new(y, 1);
        let (x_means, y_mean) = match self.intercept {
            true => (x.centre(), y.centre()[0]),
            false => (vec![0.0; x.width()], 0.0),
        };
        let times = |matrix: MatRef<'_, f64>, vector: &[f64]| {
            let column = MatRef::from_column_major_slice(vector, vector.len(), 1);
            product(matrix, column).col_as_slice(0).to_vec()
        };
        let (table, x, y) = (&x, x.as_faer(), y.values());
        // The two forms have the same answer; take the one with the smaller system.
        let is_tall = x.nrows() >= x.ncols();
        let tall = if is_tall { x } else { x.transpose() };
        let mut gram = product(tall.transpose(), tall);
        let diagonal = Vec::from_iter((0..gram.nrows()).map(|i| gram[(i, i)]));
        let fit = |&alpha: &f64| {
            setting::non_negative("alpha", alpha)?;
            for (i, square) in diagonal.iter().enumerate() {
                gram[(i, i)] = square + alpha;
            }
            let penalised = self.clone().alpha(alpha);
            let coefficients = if is_tall {
                solve(gram.as_ref(), &times(x.transpose(), y))?
            } else if penalised.hides_columns(table) {
                penalised.by_rotations(table, y)
            } else {
                times(x.transpose(), &solve(gram.as_ref(), y)?)
            };
            let intercept = y_mean - dot(&x_means, &coefficients);
            Affine::new(coefficients, intercept).map(Ridge)
        };
        alphas.iter().map(fit).collect()
    }

    /// Whether the products of wide rows would round away smaller columns that the answer needs.
    fn hides_columns(&self, x: &Table) -> bool {
        let mut squares = vec![0.0; x.width()];
        for row in x.rows() {
            squares
                .iter_mut()
                .zip(row)
                .for_each(|(sum, v)| *sum += v * v);
        }
        squares.sort_by(|a, b| b.total_cmp(a));
        // Copies of a large column span only one direction, so every column may be needed.
        let least = squares.iter().rfind(|&&sum| sum > 0.0);
        least.is_some_and(|least| squares[0] > WIDEST_RANGE * (least + self.alpha))
    }

    /// With orthogonal rows the system is diagonal.
    fn by_rotations(&self, x: &Table, y: &[f64]) -> Vec<f64> {
        let width = x.width();
        let with_targets = x.rows().zip(y).flat_map(|(row, y)| row.iter().chain([y]));
        let mut rows: Vec<f64> = with_targets.copied().collect();
        orthogonalise_rows(&mut rows, width + 1, width);
        let mut coefficients = vec![0.0; width];
        for (row, target) in rows.chunks_exact(width + 1).map(|row| row.split_at(width)) {
            let square = dot(row, row);
            if square.is_normal() {
                let weight = target[0] / (square + self.alpha);
                coefficients
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, v)| *sum += weight * v);
            }
        }
        coefficients
    }
}

impl<T: Float> Fit<T, T> for RidgeParams {
    type Model = Ridge;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<Ridge> {
        Ok(self.fit_path(x, y, &[self.alpha])?.remove(0))
    }
}

/// Ridge regression: the `w` and `b` that minimise `‖y − Xw − b‖² + α‖w‖²`.
///
/// Constant and collinear columns, and more columns than rows, are fine, even with `α = 0`. So are
/// columns of very different scale, though with more columns than rows they take a slower method.
///
/// ```
/// use learners::{Fit, Predict, Ridge, rows};
///
/// let model = Ridge::params().alpha(2.0).fit(&rows(&[0.0, 1.0, 2.0], 1)?, &[1.0, 3.0, 5.0])?;
/// assert_eq!((model.coefficients(), model.intercept()), (&[1.0][..], 2.0));
/// assert_eq!(model.predict_one(&[4.0])?, 6.0);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Ridge(Affine);

impl Ridge {
    /// The default settings.
    pub fn params() -> RidgeParams {
        RidgeParams::default()
    }

    /// One coefficient a column.
    pub fn coefficients(&self) -> &[f64] {
        &self.0.coefficients
    }

    /// The prediction for a row of zeros.
    pub fn intercept(&self) -> f64 {
        self.0.intercept
    }
}

impl<T: Float> Predict<T> for Ridge {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        self.0.predict(x)
    }
}
