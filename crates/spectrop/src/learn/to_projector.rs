//! From fitted models to projectors.

use core_types::{Float, Label, Result};

use super::linalg::{self, View};
use super::{IncrementalLda, IncrementalPca, Lda, LinearRegression, Nca, Pca};
use crate::Projector;

/// A fitted model whose transform is linear but for a constant.
///
/// Implement it for a model of your own to use its learner in a
/// [`SpectralLearner`](super::SpectralLearner).
///
/// ```
/// use spectrop::{FitUnsupervised, rows};
/// use spectrop::Projector;
/// use spectrop::learn::{Pca, ToProjector};
///
/// let pca = Pca::params().components(1).fit(&rows(&[0.0, 7.0, 2.0, 7.0], 2)?)?;
/// let projector: Projector<f64> = pca.to_projector()?;
/// assert_eq!(projector.residue(&rows(&[5.0, 3.0], 2)?)?.as_slice(), [0.0, 3.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
pub trait ToProjector<T: Float> {
    /// The linear part of the transform: no mean is subtracted and no intercept added.
    ///
    /// # Errors
    /// If the model has no components, or its basis is too large for `T`.
    fn to_projector(&self) -> Result<Projector<T>>;
}

pub(super) fn from_columns<T: Float>(directions: View<'_>) -> Result<Projector<T>> {
    Projector::new(&linalg::to_matrix::<T>(directions.transpose()))
}

impl<T: Float> ToProjector<T> for Projector<T> {
    fn to_projector(&self) -> Result<Projector<T>> {
        Ok(self.clone())
    }
}

impl<T: Float> ToProjector<T> for Pca {
    fn to_projector(&self) -> Result<Projector<T>> {
        from_columns(self.weights().as_ref())
    }
}

impl<T: Float, L> ToProjector<T> for Lda<L> {
    fn to_projector(&self) -> Result<Projector<T>> {
        Projector::new(&self.basis().map(T::cast))
    }
}

impl<T: Float> ToProjector<T> for Nca {
    fn to_projector(&self) -> Result<Projector<T>> {
        from_columns(self.directions())
    }
}

impl<T: Float> ToProjector<T> for LinearRegression {
    fn to_projector(&self) -> Result<Projector<T>> {
        from_columns(self.directions())
    }
}

impl<T: Float> ToProjector<T> for IncrementalPca {
    fn to_projector(&self) -> Result<Projector<T>> {
        self.model()?.to_projector()
    }
}

impl<T: Float, L: Label> ToProjector<T> for IncrementalLda<L> {
    fn to_projector(&self) -> Result<Projector<T>> {
        self.model()?.to_projector()
    }
}
