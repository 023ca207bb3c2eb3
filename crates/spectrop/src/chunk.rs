//! The spectrum of one chunk of samples.

use std::{fmt, sync::Arc};

use core_types::{AsMatrix, Error, Float, Matrix, Result, Transform, check};
use realfft::{RealToComplex, num_complex::Complex};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Window, rows::map_rows};

/// Turns a Fourier coefficient into a real number. Any `Fn(Complex<T>) -> T` is one.
pub trait Amplitude<T> {
    /// The amplitude of `coefficient`.
    fn amplitude(&self, coefficient: Complex<T>) -> T;
}

/// The amplitude `√(re² + im²)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Magnitude;

/// The amplitude `re² + im²`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Power;

impl<T: Float> Amplitude<T> for Magnitude {
    #[inline]
    fn amplitude(&self, coefficient: Complex<T>) -> T {
        coefficient.norm_sqr().sqrt()
    }
}

impl<T: Float> Amplitude<T> for Power {
    #[inline]
    fn amplitude(&self, coefficient: Complex<T>) -> T {
        coefficient.norm_sqr()
    }
}

impl<T, F: Fn(Complex<T>) -> T> Amplitude<T> for F {
    #[inline]
    fn amplitude(&self, coefficient: Complex<T>) -> T {
        self(coefficient)
    }
}

/// Maps a chunk of a fixed size to `amplitude(rfft(window · chunk))`, unscaled.
///
/// The default has size 2048, the symmetric Hann window and the [`Magnitude`]. As a
/// [`Transform`] it takes one chunk a row. For the frames of a signal, [`Spectrogram`] is faster.
///
/// ```
/// use spectrop::{ChunkTransform, Complex, Transform, Window};
///
/// let magnitudes = ChunkTransform::new(4, Window::Rectangular)?;
/// assert_eq!(magnitudes.transform_one(&[1.0, 0.0, -1.0, 0.0])?, [0.0, 2.0, 0.0]);
///
/// let mut cubes = magnitudes.with_amplitude(|z: Complex<f64>| z.norm_sqr().powf(1.5));
/// let mut spectrum = [0.0; 3];
/// cubes.apply_into(&[1.0, 0.0, -1.0, 0.0], &mut spectrum)?;
/// assert_eq!(spectrum, [0.0, 8.0, 0.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
///
/// [`Spectrogram`]: crate::Spectrogram
#[derive(Clone)]
pub struct ChunkTransform<T: Float, A = Magnitude> {
    window: Window,
    fft: WindowedFft<T>,
    amplitude: A,
}

impl<T: Float> ChunkTransform<T> {
    /// The magnitude spectrum of chunks of `size` samples.
    ///
    /// # Errors
    /// As [`Window::values`].
    pub fn new(size: usize, window: Window) -> Result<Self> {
        Ok(Self {
            fft: WindowedFft::new(window.values(size)?),
            window,
            amplitude: Magnitude,
        })
    }
}

impl<T: Float> Default for ChunkTransform<T> {
    fn default() -> Self {
        Self::new(2048, Window::SymmetricHann).expect("2048 is a valid size")
    }
}

impl<T: Float, A> ChunkTransform<T, A> {
    /// The same transform with another amplitude function.
    pub fn with_amplitude<B: Amplitude<T>>(self, amplitude: B) -> ChunkTransform<T, B> {
        ChunkTransform {
            window: self.window,
            fft: self.fft,
            amplitude,
        }
    }

    /// The samples in a chunk.
    pub fn size(&self) -> usize {
        self.fft.window.len()
    }

    /// The values in a spectrum: `size / 2 + 1`.
    pub fn bins(&self) -> usize {
        self.size() / 2 + 1
    }

    /// The window.
    pub fn window(&self) -> &Window {
        &self.window
    }
}

impl<T: Float, A: Amplitude<T>> ChunkTransform<T, A> {
    /// Writes the spectrum of `chunk` to `spectrum`, without allocating.
    ///
    /// # Errors
    /// If either slice has the wrong length, or `chunk` is not finite.
    pub fn apply_into(&mut self, chunk: &[T], spectrum: &mut [T]) -> Result<()> {
        check::count("samples", self.size(), chunk.len())?;
        check::count("output values", self.bins(), spectrum.len())?;
        self.fft.apply(chunk, &self.amplitude, spectrum);
        // Every sample reaches the first coefficient, so testing it spares a pass over the chunk.
        if !self.fft.coefficients[0].re.is_finite() {
            check::finite_values("the chunk", chunk)?;
            return Err(Error::Numerical("the chunk's spectrum overflows".into()));
        }
        Ok(())
    }
}

impl<T: Float, A: Amplitude<T>> Transform<T> for ChunkTransform<T, A> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let mut fft = self.fft.clone();
        map_rows(x, self.size(), self.bins(), |chunk, spectrum| {
            fft.apply(chunk, &self.amplitude, spectrum);
        })
    }
}

impl<T: Float, A> fmt::Debug for ChunkTransform<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChunkTransform")
            .field("size", &self.size())
            .field("window", &self.window)
            .finish_non_exhaustive()
    }
}

#[derive(Serialize, Deserialize)]
struct Stored<W, A> {
    size: usize,
    window: W,
    amplitude: A,
}

impl<T: Float, A: Serialize> Serialize for ChunkTransform<T, A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            size: self.size(),
            window: &self.window,
            amplitude: &self.amplitude,
        };
        stored.serialize(serializer)
    }
}

impl<'de, T: Float, A: Amplitude<T> + Deserialize<'de>> Deserialize<'de> for ChunkTransform<T, A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<Window, A>::deserialize(deserializer)?;
        let transform =
            ChunkTransform::new(stored.size, stored.window).map_err(serde::de::Error::custom)?;
        Ok(transform.with_amplitude(stored.amplitude))
    }
}

/// The general path: a window, a `realfft` plan of any size, and its buffers.
#[derive(Clone)]
pub(crate) struct WindowedFft<T: Float> {
    window: Arc<[T]>,
    plan: Arc<dyn RealToComplex<T>>,
    windowed: Vec<T>,
    coefficients: Vec<Complex<T>>,
    scratch: Vec<Complex<T>>,
}

impl<T: Float> WindowedFft<T> {
    pub(crate) fn new(window: Vec<T>) -> Self {
        let plan = crate::planner::forward(window.len());
        Self {
            window: window.into(),
            windowed: plan.make_input_vec(),
            coefficients: plan.make_output_vec(),
            scratch: plan.make_scratch_vec(),
            plan,
        }
    }

    /// Writes the amplitudes of the frame at the start of `samples`.
    pub(crate) fn apply(&mut self, samples: &[T], amplitude: &impl Amplitude<T>, out: &mut [T]) {
        for (value, &coefficient) in out.iter_mut().zip(self.coefficients_of(samples)) {
            *value = amplitude.amplitude(coefficient);
        }
    }

    fn coefficients_of(&mut self, samples: &[T]) -> &[Complex<T>] {
        let tapered = samples.iter().zip(&*self.window);
        for (value, (&sample, &weight)) in self.windowed.iter_mut().zip(tapered) {
            *value = sample * weight;
        }
        self.plan
            .process_with_scratch(
                &mut self.windowed,
                &mut self.coefficients,
                &mut self.scratch,
            )
            .expect("the plan made these buffers");
        &self.coefficients
    }
}
