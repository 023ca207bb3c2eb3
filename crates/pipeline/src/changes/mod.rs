//! Changed copies of a clip: to learn what should not matter, and to measure what does.

mod microphone;
mod noise;
mod room;

use std::{fmt, ops::Range};

use sampling::Generator;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::Recipe;
use crate::features::mean_and_rms;
pub(crate) use noise::noise;

/// The gain of [`Change::Quieter`].
pub(crate) const QUIETER_DECIBELS: f32 = -20.0;

/// Signal-to-noise ratios in decibels.
const NOISE_SNR: Range<f64> = 5.0..25.0;
const ROOM_SNR: Range<f64> = 10.0..35.0;

/// Playing a sound faster or slower stands in for another animal, speaker or machine.
const SPEED: Range<f64> = 0.9..1.11;

/// A way in which recordings in the field differ from those that a model learned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// 20 dB less gain.
    Quieter,
    /// Silence before and after the sound.
    Silence,
    /// Noise of any colour, 5 to 25 dB under the clip.
    Noise,
    /// Reverberation, another microphone's band and colour, and some noise.
    Room,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Quieter => "20 dB quieter",
            Self::Silence => "silence on each side",
            Self::Noise => "noise at 5 to 25 dB SNR",
            Self::Room => "another room and microphone",
        })
    }
}

/// Makes the copies. They depend on the samples and the seed alone, so not on the order of work.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Copier {
    changes: Vec<Change>,
    seed: u64,
}

impl Copier {
    /// Rooms do not apply to a mounted sensor, and a detector should notice any change.
    pub fn new(recipe: &Recipe, for_classifier: bool, seed: u64) -> Self {
        let changes = match (for_classifier, recipe.is_for_sound()) {
            (false, _) => vec![],
            (true, false) => vec![Change::Noise],
            (true, true) => vec![Change::Noise, Change::Room],
        };
        Self { changes, seed }
    }

    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The channels of each copy. A sound that holds its pitch keeps its speed, because its pitch
    /// may well be its class.
    pub fn copies(
        &self,
        channels: &[&[f32]],
        recipe: &Recipe,
        holds_pitch: bool,
    ) -> impl Iterator<Item = Vec<Vec<f32>>> {
        let seed = xxh3_64_with_seed(bytemuck::cast_slice(channels[0]), self.seed);
        let may_speed = recipe.is_for_sound() && !holds_pitch;
        self.changes.iter().enumerate().map(move |(copy, &change)| {
            let channel = |(index, samples): (usize, &&[f32])| {
                // The channels of a copy share their room, but not their noise.
                let rng = &mut Generator::for_task(seed, copy);
                let noise_seed = seed ^ (2 * index + copy) as u64;
                changed(samples, change, recipe.rate(), may_speed, rng, noise_seed)
            };
            channels.iter().enumerate().map(channel).collect()
        })
    }
}

fn changed(
    samples: &[f32],
    change: Change,
    rate: f64,
    may_speed: bool,
    rng: &mut Generator,
    noise_seed: u64,
) -> Vec<f32> {
    let (mean, rms) = mean_and_rms(samples);
    let gain = if rms > 0.0 { 1.0 / rms } else { 0.0 };
    let unit = |&sample: &f32| ((f64::from(sample) - mean) * gain) as f32;
    let mut copy: Vec<f32> = samples.iter().map(unit).collect();
    if may_speed {
        copy = at_speed(&copy, by_ratio(SPEED, rng));
    }
    let noise = noise(copy.len(), rate, rng.uniform(), noise_seed);
    let mut snr = NOISE_SNR;
    if change == Change::Room {
        // A trace of noise keeps the filters' tails out of the slow subnormal numbers.
        let pairs = copy.iter_mut().zip(&noise);
        pairs.for_each(|(sample, noise)| *sample += 1e-6 * noise);
        room::reverberate(&mut copy, rate, rng);
        microphone::colour(&mut copy, rate, rng);
        snr = ROOM_SNR;
    }
    let size = (mean_and_rms(&copy).1 * 10_f64.powf(-evenly(snr, rng) / 20.0)) as f32;
    let most = f64::from(f32::MAX);
    for (sample, noise) in copy.iter_mut().zip(noise) {
        *sample = (f64::from(*sample + size * noise) * rms + mean).clamp(-most, most) as f32;
    }
    copy
}

fn at_speed(samples: &[f32], speed: f64) -> Vec<f32> {
    // Places in fixed point, which are cheaper to split than floats.
    const ONE: u64 = 1 << 24;
    let (step, last) = ((speed * ONE as f64) as u64, samples.len() - 1);
    let between = |index: u64| {
        let (whole, part) = ((index * step / ONE) as usize, (index * step % ONE) as i32);
        let (before, after) = (samples[whole], samples[(whole + 1).min(last)]);
        before + (after - before) * (part as f32 / ONE as f32)
    };
    (0..last as u64 * ONE / step + 1).map(between).collect()
}

fn evenly(range: Range<f64>, rng: &mut Generator) -> f64 {
    range.start + (range.end - range.start) * rng.uniform()
}

fn by_ratio(range: Range<f64>, rng: &mut Generator) -> f64 {
    evenly(range.start.ln()..range.end.ln(), rng).exp()
}
