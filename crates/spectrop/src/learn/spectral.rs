//! Learning a projection of spectra from chunks of samples.

use core_types::{AsMatrix, Fit, FitUnsupervised, Float, Result, Transform};

use super::{Lda, LdaParams, Pca, PcaParams, ToProjector};
use crate::{Amplitude, ChunkTransform, Magnitude, SpectralProjector};

/// Settings that take chunks of samples, one a row, to a fitted [`SpectralProjector`].
///
/// The learner is fitted on the chunks' spectra. It may be any settings whose model is
/// [`ToProjector`], and this has [`Fit`] or [`FitUnsupervised`] as the learner does.
///
/// ```
/// use spectrop::{Fit, Matrix, Transform};
/// use spectrop::learn::{Lda, Shrinkage, SpectralLearner};
/// use spectrop::{ChunkTransform, Window};
///
/// let pitch = [0.5, 0.55, 2.0, 2.05];
/// let chunks = Matrix::from_fn(4, 64, |chunk, i| f64::sin(pitch[chunk] * i as f64));
/// let projector = SpectralLearner::new(Lda::params().shrinkage(Shrinkage::Spherical(0.5)))
///     .chunk_transform(ChunkTransform::new(64, Window::SymmetricHann)?)
///     .fit(&chunks, &["low", "low", "high", "high"])?;
/// assert_eq!(projector.transform(&chunks)?.shape(), (4, 1));
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SpectralLearner<T: Float, P, A = Magnitude> {
    learner: P,
    chunk_transform: ChunkTransform<T, A>,
}

impl<T: Float, P> SpectralLearner<T, P> {
    /// Fits `learner` on the spectra of the default [`ChunkTransform`].
    pub fn new(learner: P) -> Self {
        Self {
            learner,
            chunk_transform: ChunkTransform::default(),
        }
    }
}

impl<T: Float> SpectralLearner<T, LdaParams> {
    /// The usual learner for labelled chunks: an [`Lda`] with its default settings.
    pub fn supervised() -> Self {
        Self::new(Lda::params())
    }
}

impl<T: Float> SpectralLearner<T, PcaParams> {
    /// The usual learner for unlabelled chunks: a [`Pca`] that keeps 95% of the variance.
    pub fn unsupervised() -> Self {
        Self::new(Pca::params().target_variance(0.95))
    }
}

impl<T: Float, P, A> SpectralLearner<T, P, A> {
    /// Sets the step from chunks to spectra.
    pub fn chunk_transform<B>(
        self,
        chunk_transform: ChunkTransform<T, B>,
    ) -> SpectralLearner<T, P, B> {
        SpectralLearner {
            learner: self.learner,
            chunk_transform,
        }
    }
}

impl<T: Float, Y, P, A> Fit<T, Y> for SpectralLearner<T, P, A>
where
    P: Fit<T, Y, Model: ToProjector<T>>,
    A: Amplitude<T> + Clone,
{
    type Model = SpectralProjector<T, A>;

    fn fit(&self, chunks: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model> {
        let model = self
            .learner
            .fit(&self.chunk_transform.transform(chunks)?, y)?;
        SpectralProjector::new(self.chunk_transform.clone(), model.to_projector()?)
    }
}

impl<T: Float, P, A> FitUnsupervised<T> for SpectralLearner<T, P, A>
where
    P: FitUnsupervised<T, Model: ToProjector<T>>,
    A: Amplitude<T> + Clone,
{
    type Model = SpectralProjector<T, A>;

    fn fit(&self, chunks: &dyn AsMatrix<T>) -> Result<Self::Model> {
        let model = self.learner.fit(&self.chunk_transform.transform(chunks)?)?;
        SpectralProjector::new(self.chunk_transform.clone(), model.to_projector()?)
    }
}
