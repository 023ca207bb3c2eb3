//! Linear regression.

mod non_negative;
mod params;
mod reduced;

use core_types::{AsMatrix, Error, Float, Matrix, Predict, Result, Transform};
use serde::{Deserialize, Serialize};

pub use params::LinearRegressionParams;

use super::linalg::{self, View};
use super::{affine, stored};

/// Least-squares linear regression on one target or several.
///
/// [`Predict`] gives the one target; [`Transform`] gives a column for each. The fit is a QR
/// decomposition, a block of rows at a time. Where the columns leave the answer open, as when they
/// are collinear or outnumber the rows, it has the smallest coefficients.
///
/// ```
/// use spectrop::{Fit, Predict, rows};
/// use spectrop::learn::LinearRegression;
///
/// let line = LinearRegression::params().fit(&rows(&[0.0, 1.0, 2.0], 1)?, &[1.0, 3.0, 5.0])?;
/// assert!((line.predict_one(&[10.0_f64])? - 21.0).abs() < 1e-12);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredRegression")]
pub struct LinearRegression {
    /// Target after target.
    coefficients: Vec<f64>,
    intercepts: Vec<f64>,
}

impl LinearRegression {
    /// The default settings.
    pub fn params() -> LinearRegressionParams {
        LinearRegressionParams::default()
    }

    /// The number of input columns.
    pub fn inputs(&self) -> usize {
        self.coefficients.len() / self.targets()
    }

    /// The number of targets.
    pub fn targets(&self) -> usize {
        self.intercepts.len()
    }

    /// The coefficients, one row a target.
    pub fn coefficients(&self) -> Matrix<f64> {
        linalg::to_matrix(self.directions().transpose())
    }

    /// The intercept of each target.
    pub fn intercepts(&self) -> &[f64] {
        &self.intercepts
    }

    pub(super) fn directions(&self) -> View<'_> {
        linalg::columns(&self.coefficients, self.inputs())
    }
}

impl<T: Float> Transform<T> for LinearRegression {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        let mut values = affine::apply(&rows, None, self.directions())?;
        affine::add(&mut values, &self.intercepts);
        affine::output(&values, rows.nrows(), self.targets())
    }
}

impl<T: Float> Predict<T> for LinearRegression {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        if self.targets() > 1 {
            let expected = "1 for `predict`; `transform` gives them all";
            return Err(Error::invalid(
                "the number of targets",
                self.targets(),
                expected,
            ));
        }
        Ok(self.transform(x)?.data.into())
    }
}

#[derive(Deserialize)]
struct StoredRegression {
    coefficients: Vec<f64>,
    intercepts: Vec<f64>,
}

impl TryFrom<StoredRegression> for LinearRegression {
    type Error = Error;

    fn try_from(
        StoredRegression {
            coefficients,
            intercepts,
        }: StoredRegression,
    ) -> Result<Self> {
        let targets = intercepts.len();
        stored::positive("the number of targets", targets)?;
        stored::values("intercepts", &intercepts, targets, 1)?;
        stored::values(
            "coefficients",
            &coefficients,
            targets,
            (coefficients.len() / targets).max(1),
        )?;
        Ok(Self {
            coefficients,
            intercepts,
        })
    }
}
