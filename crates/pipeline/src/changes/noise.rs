//! Noise of any colour. Training makes minutes of it, so speed counts for more than purity.

use std::f64::consts::TAU;

use crate::features::mean_and_rms;

/// The corners, as shares of the rate, of the low-pass filters whose sum tilts the spectrum.
const CORNERS: [f64; 4] = [0.0015, 0.008, 0.04, 0.2];

/// No microphone gives much under this many hertz.
const LOWEST_CORNER: f64 = 20.0;

/// Noise of unit power. A `darkness` of 0 is white, 0.5 near pink and 1 near brown.
pub(crate) fn noise(length: usize, rate: f64, darkness: f64, seed: u64) -> Vec<f32> {
    let corners = CORNERS.map(|corner| corner.max((LOWEST_CORNER / rate).min(0.01)));
    let pulls = corners.map(|corner| (1.0 - (-TAU * corner).exp()) as f32);
    // Each filter adds what the wanted slope gains from the next corner down to its own.
    let height = |corner: f64| (2.0 * corner).powf(-darkness);
    let gain = |i: usize| height(corners[i]) - height(corners.get(i + 1).copied().unwrap_or(0.5));
    let gains: [f32; 4] = std::array::from_fn(|i| gain(i) as f32);
    let direct = (1.0 - darkness) as f32;
    let keeps = pulls.map(|pull| 1.0 - pull);

    let mut states = [0.0_f32; 4];
    let mut counter = seed.wrapping_mul(0xD134_2543_DE82_EF95);
    let sample = |_| {
        counter = counter.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let product = u128::from(counter) * u128::from(counter ^ 0xE703_7ED1_A0B4_28DB);
        let bits = (product >> 64) as u64 ^ product as u64;
        // The sum of four even draws is close to normal.
        let white = [0, 16, 32, 48].map(|shift| i32::from((bits >> shift) as i16));
        let white = white.into_iter().sum::<i32>() as f32;
        states = std::array::from_fn(|i| keeps[i] * states[i] + pulls[i] * gains[i] * white);
        direct * white + (states[0] + states[2]) + (states[1] + states[3])
    };
    let mut samples: Vec<f32> = (0..length).map(sample).collect();
    let (mean, rms) = mean_and_rms(&samples);
    let scale = (mean.hypot(rms) + 1e-9).recip() as f32;
    samples.iter_mut().for_each(|sample| *sample *= scale);
    samples
}
