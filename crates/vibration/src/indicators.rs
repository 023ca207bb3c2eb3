//! Overall figures of a signal.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::fourier::{Fourier, check_positive, hann, segments, standardised};
use crate::{Error, Result};

/// The band in Hz in which the velocity of most machines is judged.
pub const VELOCITY_BAND: Range<f64> = 10.0..1000.0;

/// A segment holds this many cycles of the band's lowest frequency. More would sharpen that edge,
/// and count the ends of a recording for less.
const SEGMENT_CYCLES: f64 = 20.0;

/// The power that a Hann window spreads a line over, in bins.
const HANN_BANDWIDTH: f64 = 1.5;

/// How large and how impulsive a signal is. All are taken around its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Indicators {
    /// The root mean square.
    pub rms: f64,
    /// The largest distance from the mean.
    pub peak: f64,
    /// The peak over the rms: 1.41 for a sine, and about 4 for a second of noise.
    pub crest_factor: f64,
    /// The fourth moment over the squared variance: 3 for Gaussian noise, and more with impacts.
    pub kurtosis: f64,
}

impl Indicators {
    /// The indicators of `samples`.
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or all are equal.
    pub fn of(samples: &[f32]) -> Result<Self> {
        let (scores, rms) = standardised(samples)?;
        let scores = || scores.iter().map(|&score| f64::from(score));
        let crest_factor = scores().map(f64::abs).fold(0.0, f64::max);
        Ok(Self {
            rms,
            peak: crest_factor * rms,
            crest_factor,
            kurtosis: scores().map(|score| score.powi(4)).sum::<f64>() / samples.len() as f64,
        })
    }
}

/// The rms velocity within `band`, from acceleration at `rate` Hz. Samples in m/s² give m/s. The
/// band ends at half the rate, if that is lower.
///
/// ```
/// use std::f32::consts::TAU;
///
/// // 1 m/s² at 50 Hz.
/// let samples: Vec<f32> = (0..4000).map(|i| (TAU * 50.0 * i as f32 / 4000.0).sin()).collect();
/// let velocity = vibration::velocity_rms(&samples, 4000.0, vibration::VELOCITY_BAND)?;
/// assert!((velocity - 0.00225).abs() < 1e-5);
/// # Ok::<(), vibration::Error>(())
/// ```
///
/// # Errors
/// As for [`Indicators::of`], and if the band is empty, starts at 0 or holds no frequency that the
/// samples resolve.
pub fn velocity_rms(acceleration: &[f32], rate: f64, band: Range<f64>) -> Result<f64> {
    check_positive("the rate", rate)?;
    check_positive("the band's lower end", band.start)?;
    let (scores, rms) = standardised(acceleration)?;
    let length = ((SEGMENT_CYCLES * rate / band.start) as usize).clamp(2, scores.len());
    let hertz = |bin: usize| bin as f64 * rate / length as f64;
    let is_used = |bin: &usize| (band.start..=band.end).contains(&hertz(*bin));
    if !(0..=length / 2).any(|bin| is_used(&bin)) {
        let expected = format!("some of {} to {} Hz", hertz(1), rate / 2.0);
        return Err(Error::invalid("the band", format!("{band:?}"), expected));
    }
    let (mut fourier, window) = (Fourier::default(), hann(length));
    let segments = segments(&scores, length);
    let (count, mut power) = (segments.len() as f64, 0.0);
    for segment in segments {
        let lines = fourier.amplitudes(segment, &window, length)?.enumerate();
        power += lines
            .filter(|(bin, _)| is_used(bin))
            .map(|(bin, amplitude)| (f64::from(amplitude) / (TAU * hertz(bin))).powi(2) / 2.0)
            .sum::<f64>();
    }
    Ok(rms * (power / count / HANN_BANDWIDTH).sqrt())
}
