//! The envelope spectra of many bands of one signal, each with its noise floor.

use std::f32::consts::FRAC_PI_2;

use realfft::num_complex::Complex32;

use crate::Result;
use crate::envelope::{EnvelopeSpectrum, FEWEST_BINS, nested_bands};
use crate::fourier::{Fourier, hann, mean, segments};
use crate::quantiles::running_quantile;

/// Spectra are averaged over segments of this many turns. Longer ones would resolve closer orders,
/// but a speed that wanders would smear their lines. A fixed length also makes a strength mean the
/// same in a recording of any length.
const SEGMENT_TURNS: f64 = 16.0;

/// The values of an envelope spectrum for each bin of its segment, so that no line falls between.
const OVERSAMPLING: usize = 4;

/// A segment fades in and out over this share of it, so that its cut ends are no impacts.
const FADE: f64 = 0.025;

/// A line is cut to this many times the spectrum around it. The beats between the tones of a gear
/// or a drive then hide no fault. At 1, the fault's own harmonics would be weakened too.
const TALLEST_LINE: f32 = 3.0;

/// The floor is this quantile of so many bins. A low one stays under a dense comb of sidebands.
const FLOOR_QUANTILE: f64 = 0.35;
const FLOOR_BINS: f64 = 40.0;

/// No recorded noise has a floor this low, in squared depth. A computed signal may have none.
const LEAST_FLOOR: f32 = 1e-7;

/// The standard normal variable at `FLOOR_QUANTILE`.
const FLOOR_DEVIATE: f64 = -0.3853;

pub(crate) struct Band {
    pub spectrum: EnvelopeSpectrum,
    /// How many decibels each value of the spectrum stands above the noise, and 0 if it does not.
    pub prominences: Vec<f32>,
    /// The width in Hz, before the lowest frequencies were left out.
    pub width: f64,
    /// The Hz between two rates that a segment resolves.
    pub resolution: f64,
}

/// `shaft` is the turns a second, `fastest` the rate of the fastest fault, and `reach` the highest
/// rate that is wanted of each spectrum. Bands narrower than `narrowest` Hz are left out, but for
/// the widest.
pub(crate) struct Plan {
    pub rate: f64,
    pub shaft: f64,
    pub fastest: f64,
    pub reach: f64,
    pub narrowest: f64,
}

impl Plan {
    /// `samples` are standardised. The first band is the widest.
    pub fn bands(&self, samples: &[f32]) -> Result<Vec<Band>> {
        let length = (SEGMENT_TURNS * self.rate / self.shaft) as usize;
        let length = length.max(2 * FEWEST_BINS).min(samples.len());
        let size = length.next_power_of_two();
        let (bin_hertz, resolution) = (self.rate / size as f64, self.rate / length as f64);
        let step = bin_hertz / OVERSAMPLING as f64;
        let reach = ((self.reach + FLOOR_BINS * resolution) / step) as usize;
        // Under this lie the shaft's own harmonics, and no ringing.
        let lowest = ((2.0 * self.fastest).min(self.rate / 8.0) / bin_hertz) as usize + 1;

        let mut sums: Vec<_> = nested_bands(size / 2)
            .filter(|bins| {
                bins.len() == size / 2 || bins.len() as f64 * bin_hertz >= self.narrowest
            })
            .filter(|bins| lowest < bins.start + bins.len() / 2)
            .map(|bins| (vec![0.0_f32; reach.min(OVERSAMPLING * bins.len())], bins))
            .collect();
        let (mut fourier, mut window) = (Fourier::default(), Vec::new());
        let segments = segments(samples, length);
        let count = segments.len() as f32;
        for segment in segments {
            let mut spectrum = fourier.spectrum(faded(segment), size)?;
            whiten(&mut spectrum, (2.0 * self.fastest / bin_hertz) as usize);
            for (powers, bins) in &mut sums {
                let points = 2 * bins.len();
                let used = &spectrum[lowest.max(bins.start + 1)..bins.end];
                let mut envelope = fourier.envelope(used, points)?;
                envelope.truncate(length / (size / points));
                if window.len() != envelope.len() {
                    window = hann(envelope.len());
                }
                // A band that holds only rounding is measured against the size of a whitened one.
                let level = (mean(&envelope) as f32).max(0.5 * (used.len() as f32).sqrt());
                let amplitudes = fourier.amplitudes(&envelope, &window, OVERSAMPLING * points)?;
                for (power, amplitude) in powers.iter_mut().zip(amplitudes) {
                    *power += (amplitude / level).powi(2) / count;
                }
            }
        }

        // Segments that overlap by half under a Hann window are nearly independent.
        let averages = 1.0 + 1.8 * (samples.len() as f64 / length as f64 - 1.0);
        let floor_width = ((FLOOR_BINS * resolution).max(self.fastest) / step) as usize;
        let band = |(powers, bins): (Vec<f32>, std::ops::Range<usize>)| Band {
            prominences: prominences(&powers, floor_width, averages),
            spectrum: EnvelopeSpectrum {
                band: lowest.max(bins.start) as f64 * bin_hertz..bins.end as f64 * bin_hertz,
                step,
                depths: powers.into_iter().map(f32::sqrt).collect(),
            },
            width: bins.len() as f64 * bin_hertz,
            resolution,
        };
        Ok(sums.into_iter().map(band).collect())
    }
}

fn faded(segment: &[f32]) -> Vec<f32> {
    let (centre, fade) = (mean(segment) as f32, FADE as f32 * segment.len() as f32);
    let weigh = |(place, sample): (usize, &f32)| {
        let from_end = place.min(segment.len() - 1 - place) as f32;
        match from_end < fade {
            true => (sample - centre) * (FRAC_PI_2 * from_end / fade).sin().powi(2),
            false => sample - centre,
        }
    };
    segment.iter().enumerate().map(weigh).collect()
}

/// Levels the spectrum over runs of `width` bins, so that a loud range does not drown a quiet one
/// that rings. The phases, which hold the impacts, stay.
fn whiten(spectrum: &mut [Complex32], width: usize) {
    let sizes: Vec<f32> = spectrum.iter().map(|bin| bin.norm_sqr().sqrt()).collect();
    let usual = running_quantile(&sizes, width.max(32), 0.5);
    // Far under the loudest line lies only rounding, whose pattern would pass for impacts.
    let least = 1e-5 * sizes.iter().copied().fold(1e-20, f32::max);
    for ((bin, size), usual) in spectrum.iter_mut().zip(sizes).zip(usual) {
        *bin /= usual.max(size / TALLEST_LINE).max(least);
    }
}

fn prominences(powers: &[f32], width: usize, averages: f64) -> Vec<f32> {
    // The quantile of a mean of exponential variables, by Wilson and Hilferty's approximation.
    let variance = 1.0 / (9.0 * averages);
    let share_of_mean = (1.0 - variance + FLOOR_DEVIATE * variance.sqrt()).powi(3) as f32;
    let floors = running_quantile(powers, width, FLOOR_QUANTILE);
    let decibels = |(power, floor): (&f32, f32)| {
        10.0 * (power * share_of_mean / floor.max(LEAST_FLOOR))
            .max(1.0)
            .log10()
    };
    powers.iter().zip(floors).map(decibels).collect()
}
