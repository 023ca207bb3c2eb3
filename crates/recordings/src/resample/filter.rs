//! The low-pass filter of the resampler, as one row of weights for each phase between two inputs.

use std::f64::consts::PI;

/// Zero crossings on each side. With `BETA`, they set the width of the transition band.
const CROSSINGS: f64 = 64.0;
/// The Kaiser window's shape, for a stop band under -100 dB.
const BETA: f64 = 10.2;
/// The half-amplitude point as a share of the lower Nyquist rate, where the stop band begins.
const CUTOFF: f64 = 0.948;
/// Phases for each sample of the lower rate, where the ratio has too many to store them all.
const INTERPOLATED_PHASES: f64 = 512.0;
const MAX_EXACT_WEIGHTS: u64 = 1 << 17;
const LANES: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Filter {
    weights: Vec<f32>,
    taps: usize,
    phases: u64,
    denominator: u64,
}

impl Filter {
    /// The filter for outputs that lie `numerator / denominator` inputs apart.
    pub fn new(numerator: u64, denominator: u64) -> Self {
        let scale = (denominator as f64 / numerator as f64).min(1.0);
        let taps = ((2.0 * CROSSINGS / scale).ceil() as usize).next_multiple_of(LANES);
        let exact = denominator * taps as u64 <= MAX_EXACT_WEIGHTS;
        let phases = if exact {
            denominator
        } else {
            (INTERPOLATED_PHASES * scale).ceil() as u64
        };
        let half = (taps / 2) as f64;
        let mut weights = Vec::new();
        for phase in 0..phases + u64::from(phases != denominator) {
            let centre = half - 1.0 + phase as f64 / phases as f64;
            let row: Vec<f64> = (0..taps)
                .map(|tap| tap as f64 - centre)
                .map(|distance| sinc(distance * scale * CUTOFF) * kaiser(distance / half))
                .collect();
            // Each row sums to 1, or an offset would come out as a tone.
            let sum: f64 = row.iter().sum();
            weights.extend(row.iter().map(|weight| (weight / sum) as f32));
        }
        Self {
            weights,
            taps,
            phases,
            denominator,
        }
    }

    pub fn taps(&self) -> usize {
        self.taps
    }

    /// The signal at `fraction / denominator` past `window[taps / 2 - 1]`.
    pub fn apply(&self, window: &[f32], fraction: u64) -> f32 {
        let centre = window[self.taps / 2 - 1];
        let row = |phase: u64| {
            dot(
                &self.weights[phase as usize * self.taps..][..self.taps],
                window,
                centre,
            )
        };
        if self.phases == self.denominator {
            return centre + row(fraction);
        }
        let position = fraction * self.phases;
        let phase = position / self.denominator;
        let blend = (position % self.denominator) as f32 / self.denominator as f32;
        let before = row(phase);
        centre + (before + blend * (row(phase + 1) - before))
    }
}

/// Weighs the differences from `centre`, so that a large offset adds no rounding noise.
fn dot(weights: &[f32], window: &[f32], centre: f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (weights, samples) in weights
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(window.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            sums[lane] += weights[lane] * (samples[lane] - centre);
        }
    }
    sums.iter().sum()
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// The Kaiser window on -1 to 1, unscaled: the power series of the Bessel function I₀.
fn kaiser(x: f64) -> f64 {
    let quarter_square = BETA * BETA * (1.0 - x * x) / 4.0;
    (1..=22).rev().fold(1.0, |sum, k| {
        1.0 + sum * (quarter_square / f64::from(k * k))
    })
}
