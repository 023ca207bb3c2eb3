//! Neighbourhood components analysis.

mod lbfgs;
mod neighbours;
mod params;

use core_types::{AsMatrix, Error, Float, Matrix, Result, Transform};
use serde::{Deserialize, Serialize};

pub use params::NcaParams;

use super::linalg::{self, View};
use super::{affine, stored};

/// Neighbourhood components analysis: the projection in which near rows share their class.
///
/// Each row picks another with a probability proportional to `exp(−distance²)`, and the fit
/// maximises the chance that it picks its own class. It climbs by L-BFGS on standardised columns,
/// starting from the directions of a shrunk [`Lda`](super::Lda) and, beyond those, of a
/// [`Pca`](super::Pca). A step takes time in the square of the rows, but memory only in the rows.
///
/// ```
/// use spectrop::{Fit, Transform, rows};
/// use spectrop::learn::Nca;
///
/// let x = rows(&[0.0, 5.0, 0.2, -5.0, 0.1, 0.0, 1.0, 5.0, 1.2, -5.0, 1.1, 1.0], 2)?;
/// let nca = Nca::params().components(1).fit(&x, &[0, 0, 0, 1, 1, 1])?;
/// assert!(nca.objective() > 0.99);
/// assert_eq!(nca.transform(&x)?.shape(), (6, 1));
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredNca")]
pub struct Nca {
    mean: Vec<f64>,
    /// Component after component.
    basis: Vec<f64>,
    objective: f64,
}

impl Nca {
    /// The default settings.
    pub fn params() -> NcaParams {
        NcaParams::default()
    }

    /// The number of input columns.
    pub fn inputs(&self) -> usize {
        self.mean.len()
    }

    /// The number of output columns.
    pub fn components(&self) -> usize {
        self.basis.len() / self.inputs()
    }

    /// The mean of the training rows, which the transform subtracts.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// The directions of the transform as rows. They are not orthogonal.
    pub fn basis(&self) -> Matrix<f64> {
        linalg::to_matrix(self.directions().transpose())
    }

    /// The mean chance that a training row picks a neighbour of its own class.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    pub(super) fn directions(&self) -> View<'_> {
        linalg::columns(&self.basis, self.inputs())
    }
}

impl<T: Float> Transform<T> for Nca {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        let values = affine::apply(&rows, Some(&self.mean), self.directions())?;
        affine::output(&values, rows.nrows(), self.components())
    }
}

#[derive(Deserialize)]
struct StoredNca {
    mean: Vec<f64>,
    basis: Vec<f64>,
    objective: f64,
}

impl TryFrom<StoredNca> for Nca {
    type Error = Error;

    fn try_from(
        StoredNca {
            mean,
            basis,
            objective,
        }: StoredNca,
    ) -> Result<Self> {
        stored::positive("the width", mean.len())?;
        stored::values("means", &mean, mean.len(), 1)?;
        stored::values(
            "basis values",
            &basis,
            mean.len(),
            (basis.len() / mean.len()).max(1),
        )?;
        stored::require(
            (0.0..=1.0).contains(&objective),
            "the objective",
            "a value from 0 to 1",
        )?;
        Ok(Self {
            mean,
            basis,
            objective,
        })
    }
}
