//! Changed copies of a clip: to learn what should not matter, and to measure what does.

mod microphone;
mod noise;
mod room;

use std::sync::{Arc, OnceLock};
use std::{fmt, ops::Range};

use sampling::Generator;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::Recipe;
use crate::features::mean_and_rms;
use noise::Bank;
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
    #[serde(skip)]
    bank: Arc<OnceLock<Bank>>,
}

impl PartialEq for Copier {
    fn eq(&self, other: &Self) -> bool {
        (&self.changes, self.seed) == (&other.changes, other.seed)
    }
}

impl Copier {
    /// Rooms do not apply to a mounted sensor, and a detector should notice any change.
    pub fn new(recipe: &Recipe, for_classifier: bool, seed: u64) -> Self {
        let changes = match (for_classifier, recipe.is_for_sound()) {
            (false, _) => vec![],
            (true, false) => vec![Change::Noise],
            (true, true) => vec![Change::Noise, Change::Room],
        };
        Self {
            changes,
            seed,
            bank: Arc::default(),
        }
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
        let units =
            (!self.changes.is_empty()).then(|| channels.iter().map(|samples| Unit::new(samples)));
        let units: Vec<Unit> = units.into_iter().flatten().collect();
        self.changes.iter().enumerate().map(move |(copy, &change)| {
            let bank = self.bank.get_or_init(|| Bank::new(recipe));
            let channel = |(index, unit): (usize, &Unit)| {
                // The channels of a copy share their room, but not their noise.
                let rng = &mut Generator::for_task(seed, copy);
                let (colour, place) = (
                    rng.uniform(),
                    xxh3_64_with_seed(&[copy as u8], seed ^ index as u64),
                );
                let add_noise =
                    |samples: &mut [f32], size: f64| bank.add(samples, size as f32, colour, place);
                let mut samples = match may_speed {
                    true => at_speed(&unit.samples, by_ratio(SPEED, rng)),
                    false => unit.samples.clone(),
                };
                let (mut size, mut snr) = (1.0, NOISE_SNR);
                if change == Change::Room {
                    // A trace of noise keeps the filters' tails out of the slow subnormal numbers.
                    add_noise(&mut samples, 1e-6);
                    room::reverberate(&mut samples, recipe.rate(), rng);
                    microphone::colour(&mut samples, recipe.rate(), rng);
                    (size, snr) = (mean_and_rms(&samples).1, ROOM_SNR);
                }
                add_noise(&mut samples, size * 10_f64.powf(-evenly(snr, rng) / 20.0));
                unit.restore(&mut samples);
                samples
            };
            units.iter().enumerate().map(channel).collect()
        })
    }
}

/// Samples of mean 0 and power 1, which no filter can overflow, and what they were before.
struct Unit {
    samples: Vec<f32>,
    mean: f32,
    rms: f32,
}

impl Unit {
    fn new(samples: &[f32]) -> Self {
        let (mean, rms) = mean_and_rms(samples);
        let gain = if rms > 0.0 { 1.0 / rms } else { 0.0 };
        let scaled = |&sample: &f32| ((f64::from(sample) - mean) * gain) as f32;
        Self {
            samples: samples.iter().map(scaled).collect(),
            mean: mean as f32,
            rms: rms as f32,
        }
    }

    fn restore(&self, samples: &mut [f32]) {
        for sample in samples {
            *sample = (*sample * self.rms + self.mean).clamp(f32::MIN, f32::MAX);
        }
    }
}

fn at_speed(samples: &[f32], speed: f64) -> Vec<f32> {
    // Places in fixed point, which are cheaper to split than floats.
    const ONE: u64 = 1 << 24;
    let (step, last) = ((speed * ONE as f64) as u64, samples.len() - 1);
    let mut resampled = vec![samples[last]; (last as u64 * ONE / step + 1) as usize];
    let mut place = 0;
    for sample in &mut resampled {
        if let Some(&[before, after]) = samples[(place / ONE) as usize..].first_chunk() {
            *sample = before + (after - before) * ((place % ONE) as i32 as f32 / ONE as f32);
        }
        place += step;
    }
    resampled
}

fn evenly(range: Range<f64>, rng: &mut Generator) -> f64 {
    range.start + (range.end - range.start) * rng.uniform()
}

fn by_ratio(range: Range<f64>, rng: &mut Generator) -> f64 {
    evenly(range.start.ln()..range.end.ln(), rng).exp()
}
