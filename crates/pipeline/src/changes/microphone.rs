//! Another microphone: band limits, and a bump or dip or two between them.

use std::{f64::consts::TAU, ops::Range};

use sampling::Generator;

use super::by_ratio;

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
    let mut states = [[0.0_f32; 2]; 4];
    for sample in samples {
        for (Section(ahead, back), state) in sections.iter().zip(&mut states) {
            let out = ahead[0] * *sample + state[0];
            state[0] = (ahead[1] * *sample + state[1]) - back[0] * out;
            state[1] = ahead[2] * *sample - back[1] * out;
            *sample = out;
        }
    }
}
