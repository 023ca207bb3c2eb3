//! The spectrum of a band's envelope.

use std::ops::Range;

use realfft::num_complex::Complex32;

use crate::fourier::{Fourier, check_positive, hann, mean, standardised};
use crate::{Error, Result};

/// The narrowest band that is tried is the whole range halved this often. Narrower ones would
/// isolate a ringing better, but could not follow its impacts.
const HALVINGS: usize = 5;

/// A band of fewer bins has too few values for its statistics to mean anything.
pub(crate) const FEWEST_BINS: usize = 64;

/// How strongly the level within a band of frequencies beats, at each rate.
///
/// An impact rings a machine at some thousands of Hz. The rate of the impacts is seldom seen in the
/// plain spectrum, but is a line in the spectrum of that ringing's envelope.
#[derive(Clone, Debug, PartialEq)]
pub struct EnvelopeSpectrum {
    pub(crate) band: Range<f64>,
    pub(crate) step: f64,
    pub(crate) depths: Vec<f32>,
}

impl EnvelopeSpectrum {
    /// The spectrum of the Hilbert envelope of `band`, in Hz, under a Hann window.
    ///
    /// ```
    /// use std::f32::consts::TAU;
    ///
    /// // A tone of 2 kHz that swells by 40%, 30 times a second.
    /// let at = |t: f32| (1.0 + 0.4 * (TAU * 30.0 * t).sin()) * (TAU * 2000.0 * t).sin();
    /// let samples: Vec<f32> = (0..8000).map(|i| at(i as f32 / 8000.0)).collect();
    /// let spectrum = vibration::EnvelopeSpectrum::in_band(&samples, 8000.0, 1500.0..2500.0)?;
    /// assert_eq!(spectrum.step(), 1.0);
    /// assert!((spectrum.depths()[30] - 0.4).abs() < 1e-3);
    /// # Ok::<(), vibration::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or all are equal. Also if the band holds fewer
    /// than two of the frequencies that the samples resolve.
    pub fn in_band(samples: &[f32], rate: f64, band: Range<f64>) -> Result<Self> {
        let (mut fourier, spectrum, step) = transformed(samples, rate)?;
        let bin = |hertz: f64| ((hertz / step).ceil() as usize).clamp(1, spectrum.len());
        if band.is_empty() || bin(band.end) < bin(band.start) + 2 {
            let expected = format!("{} Hz or more, under {} Hz", 2.0 * step, rate / 2.0);
            return Err(Error::invalid("the band", format!("{band:?}"), expected));
        }
        let bins = bin(band.start)..bin(band.end);
        Self::of_bins(&mut fourier, &spectrum, bins, step)
    }

    /// The same in the band whose envelope has the highest kurtosis, as a kurtogram chooses it.
    /// A single knock can win that choice. [`diagnose`](crate::diagnose) knows which rates to look
    /// for, and chooses by them.
    ///
    /// # Errors
    /// If there are fewer than 128 samples, one is not finite, or all are equal.
    pub fn in_most_impulsive_band(samples: &[f32], rate: f64) -> Result<Self> {
        let (mut fourier, spectrum, step) = transformed(samples, rate)?;
        let mut best: Option<(f64, Range<usize>)> = None;
        for bins in nested_bands(spectrum.len()) {
            let bins = bins.start.max(1)..bins.end;
            let size = (2 * bins.len() + 1).next_power_of_two();
            let envelope = fourier.envelope(&spectrum[bins.clone()], size)?;
            // The jump from the last sample to the first is no impact.
            let envelope = &envelope[size / 16..size - size / 16];
            let moment = |power| {
                envelope
                    .iter()
                    .map(|&e| f64::from(e).powi(power))
                    .sum::<f64>()
            };
            let kurtosis = envelope.len() as f64 * moment(4) / moment(2).powi(2);
            if kurtosis > best.as_ref().map_or(0.0, |best| best.0) {
                best = Some((kurtosis, bins));
            }
        }
        let too_few = || Error::invalid("the number of samples", samples.len(), "128 or more");
        Self::of_bins(&mut fourier, &spectrum, best.ok_or_else(too_few)?.1, step)
    }

    fn of_bins(
        fourier: &mut Fourier,
        spectrum: &[Complex32],
        bins: Range<usize>,
        step: f64,
    ) -> Result<Self> {
        let size = (4 * bins.len()).next_power_of_two();
        let envelope = fourier.envelope(&spectrum[bins.clone()], size)?;
        let level = (mean(&envelope) as f32).max(f32::MIN_POSITIVE);
        let amplitudes = fourier.amplitudes(&envelope, &hann(size), size)?;
        Ok(Self {
            band: bins.start as f64 * step..bins.end as f64 * step,
            step,
            depths: amplitudes.take(bins.len()).map(|a| a / level).collect(),
        })
    }

    /// The band whose envelope this is, in Hz.
    pub fn band(&self) -> Range<f64> {
        self.band.clone()
    }

    /// The Hz from one value to the next. The first is at 0.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// The depth of modulation at each rate: the amplitude of the beat over the mean envelope.
    pub fn depths(&self) -> &[f32] {
        &self.depths
    }
}

/// The whole of `count` bins, its halves, its quarters and so on, each overlapping the next by half.
pub(crate) fn nested_bands(count: usize) -> impl Iterator<Item = Range<usize>> {
    let widths = (0..=HALVINGS).map(move |halvings| count >> halvings);
    widths
        .filter(|&width| width >= FEWEST_BINS)
        .flat_map(move |width| {
            let starts = (0..=count - width).step_by(width / 2);
            starts.map(move |start| start..start + width)
        })
}

/// The bins under half the rate, and the Hz between them.
fn transformed(samples: &[f32], rate: f64) -> Result<(Fourier, Vec<Complex32>, f64)> {
    check_positive("the rate", rate)?;
    let mut fourier = Fourier::default();
    let mut spectrum = fourier.spectrum(standardised(samples)?.0, samples.len())?;
    spectrum.truncate(samples.len().div_ceil(2));
    Ok((fourier, spectrum, rate / samples.len() as f64))
}
