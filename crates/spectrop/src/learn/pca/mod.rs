//! Principal component analysis.

mod graded;
mod params;

use core_types::{AsMatrix, Error, Float, Matrix, Result, Transform};
use faer::Mat;
use serde::{Deserialize, Serialize};

pub use params::PcaParams;

use super::linalg::{self, View};
use super::{affine, stored};

/// Principal component analysis: the orthonormal directions in which the rows vary most.
///
/// Components come by falling variance, each with its largest loading positive.
/// [`transform`](Transform::transform) subtracts the mean first, as scikit-learn does;
/// [`transform_uncentred`](Self::transform_uncentred) does not.
///
/// The fit works on the products of the columns or of the rows, whichever are fewer, and finds a
/// few components of a large matrix by Lanczos iteration. Either way it is exact to rounding, not
/// randomised. Where columns differ so much in scale that rounding would swallow a component that
/// was asked for, the fit goes on with Jacobi's rotations, which are slower but keep it.
///
/// ```
/// use spectrop::{FitUnsupervised, Transform, rows};
/// use spectrop::learn::Pca;
///
/// let x = rows(&[0.0_f64, 0.0, 3.0, 4.0, 6.0, 8.0], 2)?;
/// let pca = Pca::params().target_variance(0.95).fit(&x)?;
/// assert_eq!(pca.components(), 1);
/// assert!((pca.transform(&x)?[(2, 0)] - 5.0).abs() < 1e-12);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredPca")]
pub struct Pca {
    mean: Vec<f64>,
    /// Component after component.
    basis: Vec<f64>,
    variances: Vec<f64>,
    total_variance: f64,
    whiten: bool,
    /// Whether it was found by rotations, so that even its smallest variance is not rounding.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    rotated: bool,
}

impl Pca {
    /// The default settings.
    pub fn params() -> PcaParams {
        PcaParams::default()
    }

    /// The number of input columns.
    pub fn inputs(&self) -> usize {
        self.mean.len()
    }

    /// The number of components, and so of output columns.
    pub fn components(&self) -> usize {
        self.variances.len()
    }

    /// The mean of the training rows.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// The components as orthonormal rows, whether or not the outputs are whitened.
    pub fn basis(&self) -> Matrix<f64> {
        linalg::to_matrix(self.directions().transpose())
    }

    /// The variance along each component, with the divisor `rows − 1` as in scikit-learn.
    pub fn explained_variance(&self) -> &[f64] {
        &self.variances
    }

    /// Each component's share of the total variance; zeros if there is none.
    pub fn explained_variance_ratio(&self) -> Vec<f64> {
        let total = self.total_variance.max(f64::MIN_POSITIVE);
        self.variances.iter().map(|v| v / total).collect()
    }

    /// The share of the variance that the first one, two, three… components explain.
    pub fn cumulative_variance_ratio(&self) -> Vec<f64> {
        let running = |sum: &mut f64, share| {
            *sum += share;
            Some(sum.min(1.0))
        };
        let shares = self.explained_variance_ratio();
        shares.into_iter().scan(0.0, running).collect()
    }

    /// The share of the variance that the components leave unexplained.
    pub fn unexplained_variance_ratio(&self) -> f64 {
        let left = self.total_variance - self.variances.iter().sum::<f64>();
        left.max(0.0) / self.total_variance.max(f64::MIN_POSITIVE)
    }

    /// Projects the rows as they are, without subtracting the mean.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn transform_uncentred<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.scores(x, None)
    }

    /// The rows nearest to the originals of `scores`, an output of
    /// [`transform`](Transform::transform).
    ///
    /// # Errors
    /// If `scores` has not one column a component or is not finite.
    pub fn inverse_transform<T: Float>(&self, scores: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let scores = &scores.dense()?;
        let scores = scores.as_matrix();
        let weights = self.scaled_directions(&|j| self.variances[j].sqrt());
        let mut values = affine::apply(&scores, None, weights.transpose())?;
        affine::add(&mut values, &self.mean);
        affine::output(&values, scores.nrows(), self.inputs())
    }

    fn rotated(self) -> Self {
        Self {
            rotated: true,
            ..self
        }
    }

    pub(super) fn directions(&self) -> View<'_> {
        linalg::columns(&self.basis, self.inputs())
    }

    /// The matrix that the transform multiplies by.
    pub(super) fn weights(&self) -> Mat<f64> {
        self.scaled_directions(&|j| self.whitening(j))
    }

    fn scaled_directions(&self, factor_if_whitened: &dyn Fn(usize) -> f64) -> Mat<f64> {
        let mut weights = self.directions().to_owned();
        for j in (0..self.components()).filter(|_| self.whiten) {
            linalg::scale(weights.col_as_slice_mut(j), factor_if_whitened(j));
        }
        weights
    }

    fn whitening(&self, component: usize) -> f64 {
        let rounding = self.variances[0] * f64::EPSILON * self.inputs() as f64;
        let variance = self.variances[component];
        if variance > rounding || (self.rotated && variance > 0.0) {
            1.0 / variance.sqrt()
        } else {
            0.0
        }
    }

    fn scores<T: Float>(&self, x: &dyn AsMatrix<T>, origin: Option<&[f64]>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        let mut values = affine::apply(&rows, origin, self.directions())?;
        if self.whiten {
            let factors: Vec<f64> = (0..self.components()).map(|j| self.whitening(j)).collect();
            for (value, factor) in values.iter_mut().zip(factors.iter().cycle()) {
                *value *= factor;
            }
        }
        affine::output(&values, rows.nrows(), self.components())
    }
}

impl<T: Float> Transform<T> for Pca {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.scores(x, Some(&self.mean))
    }
}

#[derive(Deserialize)]
struct StoredPca {
    mean: Vec<f64>,
    basis: Vec<f64>,
    variances: Vec<f64>,
    total_variance: f64,
    whiten: bool,
    #[serde(default)]
    rotated: bool,
}

impl TryFrom<StoredPca> for Pca {
    type Error = Error;

    fn try_from(stored: StoredPca) -> Result<Self> {
        let StoredPca {
            mean,
            basis,
            variances,
            total_variance,
            whiten,
            rotated,
        } = stored;
        stored::positive("the width", mean.len())?;
        stored::positive("the number of components", variances.len())?;
        stored::values("means", &mean, mean.len(), 1)?;
        stored::values("basis values", &basis, mean.len(), variances.len())?;
        let usable = |variance: &f64| (0.0..f64::INFINITY).contains(variance);
        let all_usable = variances.iter().all(usable) && usable(&total_variance);
        stored::require(all_usable, "a variance", "a finite value of 0 or more")?;
        Ok(Self {
            mean,
            basis,
            variances,
            total_variance,
            whiten,
            rotated,
        })
    }
}
