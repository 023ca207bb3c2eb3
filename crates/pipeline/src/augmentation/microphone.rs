//! Another microphone: band limits, and a bump or dip or two between them.

use std::{array::from_fn, f64::consts::TAU, ops::Range};

use sampling::Generator;

use super::draws::by_ratio;

const LOW_LIMIT_HERTZ: Range<f64> = 30.0..400.0;

/// The low limit stays under this share of the rate, for recordings that hold only low sounds.
const HIGHEST_LOW_LIMIT: f64 = 0.04;

/// The high limit is at least this many hertz, and within these shares of the rate.
const LEAST_HIGH_LIMIT_HERTZ: f64 = 3000.0;
const HIGH_LIMIT_SHARES: Range<f64> = 0.07..0.49;

const BUMP_SHARES: Range<f64> = 0.005..0.35;
const BUMP_DECIBELS: f64 = 4.0;

/// A second-order filter: the weights of three inputs, and of the two last outputs.
struct Section([f32; 3], [f32; 2]);

impl Section {
    /// The bilinear transform of a resonance at `share` of the rate, with its high-pass, band-pass
    /// and low-pass outputs mixed by `mix`.
    fn new(share: f64, damping: f64, [high, band, low]: [f64; 3]) -> Self {
        let k = (TAU * share / 2.0).tan();
        let (band, low) = (band * damping * k, low * k * k);
        let scale = |weight: f64| (weight / (1.0 + damping * k + k * k)) as f32;
        Self(
            [high + band + low, 2.0 * (low - high), high - band + low].map(scale),
            [2.0 * (k * k - 1.0), 1.0 - damping * k + k * k].map(scale),
        )
    }
}

pub(super) fn colour(samples: &mut [f32], rate: f64, rng: &mut Generator) {
    let flat = std::f64::consts::SQRT_2;
    let low = (by_ratio(LOW_LIMIT_HERTZ, rng) / rate).min(HIGHEST_LOW_LIMIT);
    let least = (LEAST_HIGH_LIMIT_HERTZ / rate).clamp(HIGH_LIMIT_SHARES.start, 0.35);
    let high = by_ratio(least..HIGH_LIMIT_SHARES.end, rng);
    let mut bump = || {
        let gain = 10_f64.powf(BUMP_DECIBELS * rng.normal() / 20.0);
        Section::new(by_ratio(BUMP_SHARES, rng), 1.5, [1.0, gain, 1.0])
    };
    let sections = [
        bump(),
        bump(),
        Section::new(low.max(1e-3), flat, [1.0, 0.0, 0.0]),
        Section::new(high, flat, [0.0, 0.0, 1.0]),
    ];
    filter(samples, &sections);
}

/// Runs the sections in series. Each works one sample behind the one before, so that all four go
/// side by side in one register and none waits for another.
fn filter(samples: &mut [f32], sections: &[Section; 4]) {
    let ahead = [0, 1, 2].map(|tap| sections.each_ref().map(|section| section.0[tap]));
    let back = [0, 1].map(|tap| sections.each_ref().map(|section| section.1[tap]));
    let [mut outputs, mut next, mut later] = [[0.0_f32; 4]; 3];
    for index in 0..samples.len() + 3 {
        let newest = samples.get(index).copied().unwrap_or(0.0);
        let inputs = [newest, outputs[0], outputs[1], outputs[2]];
        outputs = from_fn(|i| ahead[0][i] * inputs[i] + next[i]);
        next = from_fn(|i| (ahead[1][i] * inputs[i] + later[i]) - back[0][i] * outputs[i]);
        later = from_fn(|i| ahead[2][i] * inputs[i] - back[1][i] * outputs[i]);
        if let Some(done) = index.checked_sub(3) {
            samples[done] = outputs[3];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `scipy.signal.sosfilt` of an impulse, through `butter(2, 0.5)` four times.
    #[test]
    fn the_sections_are_butterworth_filters_in_series() {
        let low_pass = |_| Section::new(0.25, std::f64::consts::SQRT_2, [0.0, 0.0, 1.0]);
        let mut samples = [1.0, 0.0, 0.0, 0.0];
        filter(&mut samples, &from_fn(low_pass));
        approx::assert_abs_diff_eq!(
            samples[..],
            [0.007359, 0.058875, 0.20101, 0.371716][..],
            epsilon = 1e-5
        );
    }
}
