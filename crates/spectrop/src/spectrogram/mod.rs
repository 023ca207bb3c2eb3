//! The front end: samples in, rows out.

mod fourier;
mod params;
mod stages;
mod whole;

use std::fmt;

use core_types::{Error, Float, Result};

pub use params::{SpectrogramParams, Spectrum};
use stages::Stages;

use crate::{Framer, Mel, rows::reserve};

/// Turns samples into one row a frame: a spectrum, then optionally bands, decibels and a cepstrum.
///
/// It takes a stream block by block ([`push`](Self::push)) or a whole signal
/// ([`compute`](Self::compute)). On one machine the rows are the same to the bit however the
/// signal is cut and however many threads run. Row `i` covers the samples from `i · hop`; nothing is
/// padded, as with librosa's `center=False`. Clones share their tables and carry on the stream
/// separately.
///
/// ```
/// use spectrop::{Bands, Spectrogram};
///
/// let mut spectrogram = Spectrogram::params(256, 64)
///     .bands(Bands::logarithmic(129, 2.0)?)
///     .decibels(true)
///     .build()?;
/// let signal: Vec<f32> = (0..1000).map(|i| (0.1 * i as f32).sin()).collect();
///
/// let mut rows = Vec::new();
/// for block in signal.chunks(100) {
///     spectrogram.push(block, &mut rows)?;
/// }
/// assert_eq!(rows.len(), 12 * spectrogram.width());
/// assert_eq!(rows, spectrogram.compute(&signal)?.as_slice());
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone)]
pub struct Spectrogram<T: Float> {
    framer: Framer<T>,
    stages: Stages<T>,
}

impl<T: Float> Spectrogram<T> {
    /// Settings for the power spectra of frames of `frame` samples that start `hop` samples apart.
    pub fn params(frame: usize, hop: usize) -> SpectrogramParams<T> {
        SpectrogramParams::new(frame, hop)
    }

    /// Settings for `count` mel bands in decibels, at `rate` samples a second.
    ///
    /// The rows equal librosa's `power_to_db(melspectrogram(center=False), top_db=None)`,
    /// transposed. Bands that hold no bin are logged as a warning; [`Mel`] gives them as a value,
    /// and has more settings.
    ///
    /// # Errors
    /// As [`MelParams::build`](crate::MelParams::build).
    pub fn log_mel(
        rate: f64,
        frame: usize,
        hop: usize,
        count: usize,
    ) -> Result<SpectrogramParams<T>> {
        let mel = Mel::params(rate, frame).count(count).build()?;
        let empty = mel.empty_bands().len();
        if empty > 0 {
            log::warn!("{empty} of {count} mel bands hold no bin; use fewer or a longer frame");
        }
        Ok(Self::params(frame, hop).bands(mel.bands()).decibels(true))
    }

    /// The samples in a frame.
    pub fn frame(&self) -> usize {
        self.framer.frame()
    }

    /// The samples from the start of one frame to the start of the next.
    pub fn hop(&self) -> usize {
        self.framer.hop()
    }

    /// The values in a row.
    pub fn width(&self) -> usize {
        self.stages.width()
    }

    /// The number of rows in a whole signal of `samples` samples.
    pub fn rows_in(&self, samples: usize) -> usize {
        self.framer.frames_in(samples)
    }

    /// The number of rows that pushing `samples` more samples would give. It is never more than
    /// `samples.div_ceil(hop)`.
    pub fn rows_after(&self, samples: usize) -> usize {
        self.framer.frames_after(samples)
    }

    /// Takes the next block of the stream, appends the rows that it completes to `rows`, and gives
    /// their number. It allocates only if `rows` has to grow.
    ///
    /// # Errors
    /// If a sample is not finite or so large that the power overflows. The stream and `rows` are
    /// then as they were.
    pub fn push(&mut self, block: &[T], rows: &mut Vec<T>) -> Result<usize> {
        let (count, start) = (self.rows_after(block.len()), rows.len());
        reserve(rows, count, self.width())?;
        rows.resize(start + count * self.width(), T::zero());
        self.push_into(block, &mut rows[start..])
            .inspect_err(|_| rows.truncate(start))
    }

    /// As [`Spectrogram::push`], but writes the rows to the start of `out` and never allocates.
    ///
    /// # Errors
    /// As [`Spectrogram::push`], or if `out` has no room for [`Spectrogram::rows_after`] rows.
    pub fn push_into(&mut self, block: &[T], out: &mut [T]) -> Result<usize> {
        let (count, width) = (self.rows_after(block.len()), self.width());
        if out.len() / width < count {
            let expected = format!("room for {count} rows of {width} values");
            return Err(Error::invalid("the output's length", out.len(), expected));
        }
        self.stages.check(block, 0)?;
        let mut written = 0;
        self.framer.push_spans(block, |span, frames| {
            self.stages.run(span, &mut out[written..][..frames * width]);
            written += frames * width;
        });
        Ok(count)
    }

    /// Forgets the stream so far, ready for another.
    pub fn reset(&mut self) {
        self.framer.reset();
    }
}

impl<T: Float> fmt::Debug for Spectrogram<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spectrogram")
            .field("frame", &self.frame())
            .field("hop", &self.hop())
            .field("width", &self.width())
            .finish_non_exhaustive()
    }
}
