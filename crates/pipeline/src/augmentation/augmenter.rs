//! Making the changed copies of a clip.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use clip_features::Recipe;
use clip_features::internal::{Augment, mean_and_rms};
use sampling::Generator;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::change::Change;
use super::draws::{by_ratio, evenly};
use super::noise::Bank;
use super::{microphone, room};

/// Signal-to-noise ratios in decibels.
const NOISE_SNR: Range<f64> = 5.0..25.0;
const ROOM_SNR: Range<f64> = 10.0..35.0;

/// Playing a sound faster or slower stands in for another animal, speaker or machine.
const SPEED: Range<f64> = 0.9..1.11;

/// Makes the copies. They depend on the samples and the seed alone, so not on the order of work.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Augmenter {
    changes: Vec<Change>,
    seed: u64,
    #[serde(skip)]
    bank: Arc<OnceLock<Bank>>,
}

impl PartialEq for Augmenter {
    fn eq(&self, other: &Self) -> bool {
        (&self.changes, self.seed) == (&other.changes, other.seed)
    }
}

impl Augmenter {
    /// Rooms do not apply to a mounted sensor. Only a classifier gets copies: a detector should
    /// notice any change, and a change may alter the number that a regressor learns.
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
}

impl Augment for Augmenter {
    fn count(&self) -> usize {
        self.changes.len()
    }

    /// The channels of each copy. A sound that holds its pitch keeps its speed, because its pitch
    /// may well be its class.
    fn copies(
        &self,
        channels: &[&[f32]],
        recipe: &Recipe,
        holds_pitch: bool,
    ) -> Vec<Vec<Vec<f32>>> {
        let seed = xxh3_64_with_seed(bytemuck::cast_slice(channels[0]), self.seed);
        let may_speed = recipe.is_for_sound() && !holds_pitch;
        let units =
            (!self.changes.is_empty()).then(|| channels.iter().map(|samples| Unit::new(samples)));
        let units: Vec<Unit> = units.into_iter().flatten().collect();
        self.changes
            .iter()
            .enumerate()
            .map(move |(copy, &change)| {
                let bank = self.bank.get_or_init(|| Bank::new(recipe));
                let channel = |(index, unit): (usize, &Unit)| {
                    // The channels of a copy share their room, but not their noise.
                    let rng = &mut Generator::for_task(seed, copy);
                    let (colour, place) = (
                        rng.uniform(),
                        xxh3_64_with_seed(&[copy as u8], seed ^ index as u64),
                    );
                    let add_noise = |samples: &mut [f32], size: f64| {
                        bank.add(samples, size as f32, colour, place)
                    };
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
            .collect()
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
