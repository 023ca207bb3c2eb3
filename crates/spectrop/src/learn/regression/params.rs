//! The settings of a linear regression, and fitting it.

use core_types::{AsMatrix, Error, Fit, Float, Result, check};
use serde::{Deserialize, Serialize};

use super::reduced::Reduced;
use super::{LinearRegression, non_negative};
use crate::learn::input::{self, Rows};
use crate::learn::{affine, linalg};

/// The settings of a [`LinearRegression`]. By default it has an intercept and no constraint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct LinearRegressionParams {
    intercept: bool,
    non_negative: bool,
}

impl Default for LinearRegressionParams {
    fn default() -> Self {
        Self {
            intercept: true,
            non_negative: false,
        }
    }
}

impl LinearRegressionParams {
    /// Whether to fit an intercept. Without one the fit passes through the origin.
    pub fn intercept(mut self, intercept: bool) -> Self {
        self.intercept = intercept;
        self
    }

    /// Keeps every coefficient at 0 or above. The intercept is free.
    pub fn non_negative(mut self, non_negative: bool) -> Self {
        self.non_negative = non_negative;
        self
    }

    /// Fits each column of `targets`.
    ///
    /// # Errors
    /// If either matrix is empty or not finite, or their heights differ.
    pub fn fit_many<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        targets: &dyn AsMatrix<T>,
    ) -> Result<LinearRegression> {
        self.fit_checked(x, targets, None)
    }

    /// Fits each column of `targets`, with each row's squared error multiplied by its weight.
    ///
    /// # Errors
    /// As [`fit_many`](Self::fit_many); if the weights are not one a row, or one is negative or
    /// not finite, or all are 0.
    pub fn fit_weighted<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        targets: &dyn AsMatrix<T>,
        weights: &[T],
    ) -> Result<LinearRegression> {
        let x = &x.dense()?;
        check::count("weights (one a row)", x.as_matrix().nrows(), weights.len())?;
        check::finite_values("the list of weights", weights)?;
        let weights = relative_weights(weights.iter().map(|weight| weight.as_f64()).collect())?;
        self.fit_checked(x, targets, Some(&weights))
    }

    fn fit_checked<T: Float>(
        &self,
        x: &dyn AsMatrix<T>,
        targets: &dyn AsMatrix<T>,
        weights: Option<&[f64]>,
    ) -> Result<LinearRegression> {
        let x = &x.dense()?;
        let targets = &targets.dense()?;
        check::finite("the table of targets", targets.as_matrix())?;
        self.fit_rows(
            &x.as_matrix(),
            &targets.as_matrix(),
            weights,
            T::EPSILON.as_f64(),
        )
    }

    /// `precision` is the relative rounding that the rows came with.
    pub(in crate::learn) fn fit_rows(
        &self,
        rows: &dyn Rows,
        targets: &dyn Rows,
        weights: Option<&[f64]>,
        precision: f64,
    ) -> Result<LinearRegression> {
        check::count("targets (one a row)", rows.height(), targets.height())?;
        input::check_not_empty(rows)?;
        if targets.width() == 0 {
            return Err(Error::Empty {
                what: "the table of targets",
            });
        }
        let reduced = Reduced::of(rows, targets, weights, self.intercept)?;
        let coefficients = if self.non_negative {
            non_negative::solve(reduced.inputs(), reduced.targets())?
        } else {
            linalg::flatten(reduced.least_squares(precision)?.as_ref())
        };
        let (input_means, target_means) = reduced.means();
        let by_target = coefficients.chunks_exact(rows.width()).zip(target_means);
        let intercepts: Vec<f64> = by_target
            .map(|(slopes, mean)| mean - linalg::dot(slopes, input_means))
            .collect();
        if !coefficients
            .iter()
            .chain(&intercepts)
            .all(|value| value.is_finite())
        {
            return Err(affine::overflow());
        }
        Ok(LinearRegression {
            coefficients,
            intercepts,
        })
    }
}

/// The weights over the largest, so that their sum cannot overflow.
fn relative_weights(weights: Vec<f64>) -> Result<Vec<f64>> {
    if let Some(row) = weights.iter().position(|&weight| weight < 0.0) {
        let found = format!("{} at row {row}", weights[row]);
        return Err(Error::invalid("a weight", found, "0 or more"));
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 {
        return Err(Error::invalid(
            "the sum of the weights",
            0,
            "a positive value",
        ));
    }
    Ok(weights.into_iter().map(|weight| weight / largest).collect())
}

impl<T: Float> Fit<T, T> for LinearRegressionParams {
    type Model = LinearRegression;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<LinearRegression> {
        self.fit_many(x, &core_types::rows(y, 1)?)
    }
}
