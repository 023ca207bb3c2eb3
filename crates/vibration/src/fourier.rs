//! The transforms that the rest of the crate is built on.

use std::f64::consts::TAU;

use core_types::check;
use realfft::num_complex::Complex32;
use spectrop::FftPlanner;

use crate::{Error, Result};

#[derive(Default)]
pub(crate) struct Fourier(FftPlanner);

impl Fourier {
    /// The spectrum of `samples`, padded with zeros to `size`.
    pub fn spectrum(&mut self, mut samples: Vec<f32>, size: usize) -> Result<Vec<Complex32>> {
        let plan = self.0.plan_fft_forward(size);
        let mut spectrum = plan.make_output_vec();
        samples.resize(size, 0.0);
        plan.process(&mut samples, &mut spectrum)
            .map_err(Error::foreign)?;
        Ok(spectrum)
    }

    /// The magnitude of the analytic signal of a run of bins, at `size` even steps through the
    /// transformed span, without scaling. `size` is more than twice the number of bins.
    pub fn envelope(&mut self, bins: &[Complex32], size: usize) -> Result<Vec<f32>> {
        let plan = self.0.plan_fft_inverse(size);
        // Moving the band down to the first bin changes the phase, and not the magnitude.
        let part = |turn: Complex32| {
            let (mut spectrum, mut part) = (plan.make_input_vec(), plan.make_output_vec());
            let pairs = spectrum[1..].iter_mut().zip(bins);
            pairs.for_each(|(moved, bin)| *moved = bin * turn);
            let done = plan.process(&mut spectrum, &mut part);
            done.map(|()| part).map_err(Error::foreign)
        };
        let (real, imaginary) = (part(Complex32::ONE)?, part(-Complex32::I)?);
        let pairs = real.iter().zip(imaginary);
        Ok(pairs.map(|(re, im)| (re * re + im * im).sqrt()).collect())
    }

    /// The amplitude of a sine at each bin, from `values` less their mean under `window`.
    pub fn amplitudes(
        &mut self,
        values: &[f32],
        window: &[f32],
        size: usize,
    ) -> Result<impl Iterator<Item = f32> + use<>> {
        let (centre, gain) = (
            mean(values) as f32,
            2.0 / window.len() as f64 / mean(window),
        );
        let pairs = values.iter().zip(window);
        let windowed = pairs.map(|(value, weight)| (value - centre) * weight);
        let spectrum = self.spectrum(windowed.collect(), size)?.into_iter();
        Ok(spectrum.map(move |bin| bin.norm_sqr().sqrt() * gain as f32))
    }
}

/// The periodic Hann window.
pub(crate) fn hann(length: usize) -> Vec<f32> {
    let weight = |i: usize| 0.5 - 0.5 * (TAU * i as f64 / length as f64).cos();
    (0..length).map(|i| weight(i) as f32).collect()
}

/// Evenly spread runs of `length` samples, which overlap by half or more and cover all.
pub(crate) fn segments(samples: &[f32], length: usize) -> impl ExactSizeIterator<Item = &[f32]> {
    let spare = samples.len() - length;
    let steps = spare.div_ceil(length.div_ceil(2));
    let start = move |step: usize| (spare as u64 * step as u64 / steps.max(1) as u64) as usize;
    (0..steps + 1).map(move |step| &samples[start(step)..][..length])
}

pub(crate) fn mean(values: &[f32]) -> f64 {
    values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64
}

/// `samples` at a mean of 0 and a power of 1, so that no unit or offset can overflow a square or
/// round the signal away, and their rms around the mean.
pub(crate) fn standardised(samples: &[f32]) -> Result<(Vec<f32>, f64)> {
    let Some(first) = samples.first() else {
        return Err(Error::Empty { what: "the signal" });
    };
    check::finite_values("the signal", samples)?;
    if samples.iter().all(|sample| sample == first) {
        let found = format!("constant at {first}");
        return Err(Error::invalid("the signal", found, "one that varies"));
    }
    let centre = mean(samples);
    let centred = || samples.iter().map(|&sample| f64::from(sample) - centre);
    let rms = (centred().map(|x| x * x).sum::<f64>() / samples.len() as f64).sqrt();
    Ok((centred().map(|x| (x / rms) as f32).collect(), rms))
}

pub(crate) fn check_positive(what: &'static str, value: f64) -> Result<()> {
    match value.is_finite() && value > 0.0 {
        true => Ok(()),
        false => Err(Error::invalid(what, value, "a number above 0")),
    }
}
