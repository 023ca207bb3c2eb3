//! Sounds that hold nothing, which any microphone picks up: hiss, mains hum and a beep.

use std::f64::consts::TAU;

use clip_features::{Extractor, Recipe, Result};

use crate::augmentation::noise;

/// From white to brown.
const DARKNESSES: [f64; 4] = [0.0, 0.25, 0.5, 1.0];

/// The pitch in hertz, and the number of harmonics.
const TONES: [(f64, usize); 3] = [(50.0, 1), (60.0, 5), (1000.0, 1)];
const TONE_NOISE: f64 = 1e-3;

/// A short sound has noisier features than a long one, so each comes in these shares of a segment.
const LENGTHS: [f64; 4] = [0.08, 0.2, 0.45, 1.0];
const LONGEST_SECONDS: f64 = 5.0;

/// The features of each blank sound, row after row.
pub(super) fn blanks(recipe: &Recipe) -> Result<Vec<f32>> {
    let rate = recipe.rate();
    let mut extractor = Extractor::new(recipe, rate)?;
    let mut rows = Vec::new();
    for share in LENGTHS {
        let length = (share * (recipe.segment() as f64).min(LONGEST_SECONDS * rate)) as usize + 1;
        let hisses = DARKNESSES.map(|darkness| noise(length, rate, darkness, 1));
        let tones = TONES.into_iter().filter(|_| share == 1.0);
        let tones = tones.map(|(hertz, harmonics)| tone(hertz / rate, harmonics, &hisses[0]));
        for sound in tones.collect::<Vec<_>>().into_iter().chain(hisses) {
            let frames = sound
                .iter()
                .flat_map(|&s| std::iter::repeat_n(s, recipe.channels()));
            extractor.push(&frames.collect::<Vec<_>>())?;
            rows.extend(extractor.finish()?);
        }
    }
    Ok(rows)
}

fn tone(cycles_a_sample: f64, harmonics: usize, noise: &[f32]) -> Vec<f32> {
    let mut samples: Vec<f32> = noise.iter().map(|n| n * TONE_NOISE as f32).collect();
    for harmonic in (1..=harmonics).map(|harmonic| harmonic as f64) {
        // Each sample of a sine follows from the two before, far faster than from its phase.
        let step = TAU * harmonic * cycles_a_sample;
        let (turn, mut now, mut last) = (2.0 * step.cos(), step.sin() / harmonic, 0.0);
        for sample in &mut samples {
            *sample += now as f32;
            (now, last) = (turn * now - last, now);
        }
    }
    samples
}
