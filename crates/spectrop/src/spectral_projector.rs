//! From chunks of samples to projected spectra in one step.

use std::fmt;

use core_types::{AsMatrix, Float, Matrix, Result, Transform, check};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Amplitude, ChunkTransform, Magnitude, Projector};

/// A [`ChunkTransform`] followed by a [`Projector`]: one chunk a row in, its components out.
///
/// The default maps 2048 samples to the 11 logarithmic bands of their magnitude spectrum.
///
/// ```
/// use spectrop::{SpectralProjector, Transform};
///
/// let chunk: Vec<f32> = (0..2048).map(|i| (0.3 * i as f32).sin()).collect();
/// assert_eq!(SpectralProjector::default().transform_one(&chunk)?.len(), 11);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Serialize)]
#[serde(bound = "A: Serialize")]
pub struct SpectralProjector<T: Float, A = Magnitude> {
    chunk_transform: ChunkTransform<T, A>,
    projector: Projector<T>,
    #[serde(skip)]
    spectrum: Vec<T>,
}

impl<T: Float, A: Amplitude<T>> SpectralProjector<T, A> {
    /// Projects the spectra of `chunk_transform` with `projector`.
    ///
    /// # Errors
    /// If the projector does not take as many values as a spectrum has bins.
    pub fn new(chunk_transform: ChunkTransform<T, A>, projector: Projector<T>) -> Result<Self> {
        let bins = chunk_transform.bins();
        check::count("basis columns (one a bin)", bins, projector.inputs())?;
        Ok(Self {
            chunk_transform,
            projector,
            spectrum: vec![T::zero(); bins],
        })
    }

    /// The step from chunks to spectra.
    pub fn chunk_transform(&self) -> &ChunkTransform<T, A> {
        &self.chunk_transform
    }

    /// The step from spectra to components.
    pub fn projector(&self) -> &Projector<T> {
        &self.projector
    }

    /// Writes the components of one chunk to `out`. Only the first call allocates.
    ///
    /// # Errors
    /// If either slice has the wrong length, or `chunk` is not finite.
    pub fn apply_into(&mut self, chunk: &[T], out: &mut [T]) -> Result<()> {
        self.chunk_transform.apply_into(chunk, &mut self.spectrum)?;
        self.projector.apply_into(&self.spectrum, out)
    }
}

impl<T: Float, A: Amplitude<T>> Transform<T> for SpectralProjector<T, A> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.projector
            .transform(&self.chunk_transform.transform(x)?)
    }
}

impl<T: Float> Default for SpectralProjector<T> {
    fn default() -> Self {
        Self::new(ChunkTransform::default(), Projector::default())
            .expect("both defaults have 1025 bins")
    }
}

impl<T: Float, A> fmt::Debug for SpectralProjector<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SpectralProjector")
            .field("chunk_transform", &self.chunk_transform)
            .field("projector", &self.projector)
            .finish_non_exhaustive()
    }
}

#[derive(Deserialize)]
#[serde(bound = "A: Amplitude<T> + Deserialize<'de>")]
struct Stored<T: Float, A> {
    chunk_transform: ChunkTransform<T, A>,
    projector: Projector<T>,
}

impl<'de, T: Float, A: Amplitude<T> + Deserialize<'de>> Deserialize<'de>
    for SpectralProjector<T, A>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        Self::new(stored.chunk_transform, stored.projector).map_err(serde::de::Error::custom)
    }
}
