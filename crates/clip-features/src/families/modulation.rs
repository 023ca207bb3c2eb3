//! The spectrum of a series that has one value a frame.

use std::{f32::consts::PI, sync::Arc};

use realfft::RealToComplex;
use spectrop::{Complex, FftPlanner};

/// Averages the spectra of overlapping stretches of a series (Welch's method).
pub(crate) struct Modulation {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    series: Vec<f32>,
    input: Vec<f32>,
    bins: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
    power: Vec<f32>,
}

/// Sampled between the ends, so that no value of a short series is lost to a weight of 0.
pub(crate) fn hann(size: usize) -> Vec<f32> {
    let weight = |i: usize| (PI * (i as f32 + 0.5) / size as f32).sin().powi(2);
    (0..size).map(weight).collect()
}

impl Modulation {
    pub fn new(size: usize, planner: &mut FftPlanner) -> Self {
        let transform = planner.plan_fft_forward(size);
        Self {
            window: hann(size),
            series: Vec::new(),
            input: transform.make_input_vec(),
            bins: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            power: vec![0.0; transform.complex_len()],
            transform,
        }
    }

    /// The variance of the series by bin. A short series sits in the middle of the window.
    pub fn spectrum(&mut self, series: impl Iterator<Item = f32>) -> &[f32] {
        self.series.clear();
        self.series.extend(series);
        let mean = super::table::mean(&self.series);
        let size = self.window.len();
        let used = self.series.len().min(size);
        let window = &self.window[(size - used) / 2..][..used];
        let slack = self.series.len() - used;
        let steps = slack.div_ceil(size / 2);

        self.power.fill(0.0);
        for step in 0..=steps {
            let stretch = &self.series[step * slack / steps.max(1)..][..used];
            for ((input, value), weight) in self.input.iter_mut().zip(stretch).zip(window) {
                *input = (value - mean) * weight;
            }
            self.input[used..].fill(0.0);
            self.transform
                .process_with_scratch(&mut self.input, &mut self.bins, &mut self.scratch)
                .expect("the buffers come from the plan");
            for (power, bin) in self.power.iter_mut().zip(&self.bins) {
                *power += bin.norm_sqr();
            }
        }
        let window_energy: f32 = window.iter().map(|weight| weight * weight).sum();
        let scale = 2.0 / (window_energy * (size * (steps + 1)) as f32);
        self.power.iter_mut().for_each(|power| *power *= scale);
        &self.power
    }
}

/// `count` rates of modulation, from bin `first` to bin `last`.
pub(crate) struct Rates {
    pub count: usize,
    pub first: f32,
    pub last: f32,
}

/// Triangular bands at equal ratios. They overlap, so a machine that runs a little faster or
/// slower moves the features only a little.
#[derive(Clone, Debug)]
pub(crate) struct RatioBands {
    bands: Vec<(usize, Vec<f32>)>,
}

impl RatioBands {
    pub fn new(Rates { count, first, last }: Rates) -> Self {
        let step = (last / first).ln() / (count - 1) as f32;
        let band = |index: usize| {
            let centre = first * (index as f32 * step).exp();
            let start = (centre / step.exp()).ceil() as usize;
            let end = (centre * step.exp()).floor() as usize;
            let weight = |bin: usize| (1.0 - (bin as f32 / centre).ln().abs() / step).max(0.0);
            (start, (start..=end).map(weight).collect())
        };
        Self {
            bands: (0..count).map(band).collect(),
        }
    }

    /// Each band's power in decibels, over a floor.
    pub fn decibels(&self, spectrum: &[f32], floor: f32) -> impl Iterator<Item = f32> {
        self.bands.iter().map(move |(start, weights)| {
            let bins = spectrum[*start..].iter().zip(weights);
            let power: f32 = bins.map(|(power, weight)| power * weight).sum();
            10.0 * (power + floor).log10()
        })
    }
}

/// Adds a spectrum to a sum, which may be of none so far.
pub(crate) fn add(sum: &mut Vec<f32>, spectrum: &[f32]) {
    sum.resize(spectrum.len(), 0.0);
    for (sum, power) in sum.iter_mut().zip(spectrum) {
        *sum += power;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_puts_its_variance_at_its_frequency() {
        let mut modulation = Modulation::new(128, &mut FftPlanner::new());
        for length in [64, 128, 1000] {
            let sine = (0..length).map(|i| 5.0 + 2.0 * (2.0 * PI * i as f32 / 8.0).sin());
            let spectrum = modulation.spectrum(sine);
            let peak = (0..65).max_by(|&a, &b| spectrum[a].total_cmp(&spectrum[b]));
            assert_eq!(peak, Some(16));
            approx::assert_relative_eq!(spectrum.iter().sum::<f32>(), 2.0, max_relative = 0.01);
        }
    }

    #[test]
    fn bands_share_out_a_bin_between_their_centres() {
        let bands = RatioBands::new(Rates {
            count: 3,
            first: 4.0,
            last: 16.0,
        });
        for bin in 4..=16 {
            let mut spectrum = [0.0; 33];
            spectrum[bin] = 1.0;
            let powers = bands
                .decibels(&spectrum, 1e-12)
                .map(|db| 10_f32.powf(db / 10.0));
            approx::assert_relative_eq!(powers.sum::<f32>(), 1.0, epsilon = 1e-4);
        }
    }
}
