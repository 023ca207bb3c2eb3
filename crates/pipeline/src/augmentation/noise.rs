//! Noise of any colour.

use std::f64::consts::TAU;

use clip_features::{Recipe, internal::mean_and_rms};
use sampling::Generator;

/// The corners, as shares of the rate, of the low-pass filters whose sum tilts the spectrum.
const CORNERS: [f64; 4] = [0.0015, 0.008, 0.04, 0.2];

/// No microphone gives much under this many hertz.
const LOWEST_CORNER: f64 = 20.0;

/// The colours in a [`Bank`], and the samples of each: more than the longest period that a feature
/// can see.
const COLOURS: usize = 6;
const BANK_HOPS: usize = 512;
const MOST_BANK_SAMPLES: usize = 1 << 20;

/// Training needs minutes of noise, which costs far less to copy than to make.
#[derive(Debug)]
pub(super) struct Bank(Vec<Vec<f32>>);

impl Bank {
    pub fn new(recipe: &Recipe) -> Self {
        let length = (BANK_HOPS * recipe.hop()).clamp(1 << 16, MOST_BANK_SAMPLES);
        let darkness = |colour: usize| colour as f64 / (COLOURS - 1) as f64;
        let colour = |colour| noise(length, recipe.rate(), darkness(colour), colour as u64);
        Self((0..COLOURS).map(colour).collect())
    }

    /// Adds noise of this `size`. `draw`, from 0 to 1, picks the colour, and `place` the stretch.
    pub fn add(&self, samples: &mut [f32], size: f32, draw: f64, place: u64) {
        let noise = &self.0[(draw * COLOURS as f64) as usize % COLOURS];
        let start = (place % noise.len() as u64) as usize;
        let (first, rest) = samples.split_at_mut(samples.len().min(noise.len() - start));
        let runs = rest.chunks_mut(noise.len()).map(|run| (run, &noise[..]));
        for (run, noise) in [(first, &noise[start..])].into_iter().chain(runs) {
            let pairs = run.iter_mut().zip(noise);
            pairs.for_each(|(sample, noise)| *sample += size * noise);
        }
    }
}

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
    let mut rng = Generator::new(seed);
    let sample = |_| {
        // The sum of three even draws is close to normal, and one draw has the bits for them.
        let bits = rng.below(1 << 30);
        let white = (bits % 1024 + (bits >> 10) % 1024 + (bits >> 20)) as f32 - 1534.5;
        states = std::array::from_fn(|i| keeps[i] * states[i] + pulls[i] * gains[i] * white);
        direct * white + (states[0] + states[2]) + (states[1] + states[3])
    };
    let mut samples: Vec<f32> = (0..length).map(sample).collect();
    let (mean, rms) = mean_and_rms(&samples);
    let scale = (mean.hypot(rms) + 1e-9).recip() as f32;
    samples.iter_mut().for_each(|sample| *sample *= scale);
    samples
}
