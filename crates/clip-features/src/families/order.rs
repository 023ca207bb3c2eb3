//! The shape of a sound in time. Time is counted in salient frames, so that silence before, after
//! or inside the sound does not shift it.

use super::spectrogram::Spectrogram;
use super::table::Table;

/// How many cepstral coefficients are followed through how many parts of the sound: standardised,
/// and as they are.
const STANDARDISED_CEPSTRA: usize = 10;
const STANDARDISED_PARTS: usize = 8;
const PLAIN_CEPSTRA: usize = 8;
const PLAIN_PARTS: usize = 5;
const PAIRED_CEPSTRA: usize = 8;
const TIMED_BANDS: usize = 16;

/// The decibels in a factor of e in amplitude.
const NEPER: f32 = 8.686;

pub(crate) fn order(sound: &Spectrogram, floored: &Table, cepstra: &Table, out: &mut Vec<f32>) {
    let weights = &sound.salience;
    let progress = progress(weights);
    let standardised = standardised(&cepstra.leading(STANDARDISED_CEPSTRA), weights);
    parts(&standardised, STANDARDISED_PARTS, weights, &progress, out);
    parts(
        &cepstra.leading(PLAIN_CEPSTRA),
        PLAIN_PARTS,
        weights,
        &progress,
        out,
    );
    pairs(&standardised.leading(PAIRED_CEPSTRA), weights, out);
    band_timing(&floored.pooled(TIMED_BANDS), weights, &progress, out);
}

/// How far through the sound each frame is, from 0 to 1.
fn progress(weights: &[f32]) -> Vec<f32> {
    let total: f32 = weights.iter().sum();
    let place = |before: &mut f32, weight: &f32| {
        *before += weight;
        Some((*before - weight / 2.0) / total)
    };
    weights.iter().scan(0.0, place).collect()
}

/// Removes each column's mean and size, which belong to the speaker and the microphone.
fn standardised(cepstra: &Table, weights: &[f32]) -> Table {
    let spread = cepstra.spread(weights);
    cepstra.map_rows(cepstra.width(), |row, out| {
        for (column, out) in out.iter_mut().enumerate() {
            *out = (row[column] - spread.mean[column]) / (spread.deviation[column] + 1.0);
        }
    })
}

/// The mean of each column in each of `count` overlapping parts of the sound.
fn parts(table: &Table, count: usize, weights: &[f32], progress: &[f32], out: &mut Vec<f32>) {
    for part in 0..count {
        let in_part = |(weight, place): (&f32, &f32)| {
            let distance = (place * count as f32 - (part as f32 + 0.5)).abs();
            // The small rest gives a part that no frame falls in the mean of the whole.
            weight * (1.0 - distance).max(1e-4)
        };
        let weights: Vec<f32> = weights.iter().zip(progress).map(in_part).collect();
        out.extend(table.mean(&weights));
    }
}

/// For each pair of columns: whether they move together, and which moves first.
fn pairs(table: &Table, weights: &[f32], out: &mut Vec<f32>) {
    let total: f32 = weights.iter().sum();
    for first in 0..table.width() {
        for second in 0..first {
            let (mut together, mut lead) = (0.0, 0.0);
            let (mut first_so_far, mut second_so_far) = (0.0, 0.0);
            for (row, weight) in table.rows().zip(weights) {
                let share = weight / total;
                let (a, b) = (row[first], row[second]);
                together += share * a * b;
                lead += share * (first_so_far * b - second_so_far * a);
                first_so_far += share * a;
                second_so_far += share * b;
            }
            out.extend([together, lead]);
        }
    }
}

/// When each band sounds: the centre of its amplitude in time, and the spread around it.
fn band_timing(decibels: &Table, weights: &[f32], progress: &[f32], out: &mut Vec<f32>) {
    let places = Table::new(1, progress.to_vec());
    for band in 0..decibels.width() {
        let amplitude = |(level, weight): (f32, &f32)| weight * (level / NEPER).exp();
        let amplitudes: Vec<f32> = decibels.column(band).zip(weights).map(amplitude).collect();
        let timing = places.spread(&amplitudes);
        out.extend([timing.mean[0], timing.deviation[0]]);
    }
}
