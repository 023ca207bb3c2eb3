//! How well the best moment of a sound matches each of a fixed set of short patterns in the
//! spectrogram. The other families average over a clip, and so blur a vowel's glide or a single bark.

use std::f32::consts::PI;

use xxhash_rust::xxh3::xxh3_64;

use super::table::Table;

/// A patch is so many pairs of frames long, which is about 0.16 s.
const PATCH_ROWS: usize = 8;

/// A patch is described by so many cosines over the bands, and so many over time.
const CEPSTRA: usize = 8;
const COURSES: usize = 4;
const TERMS: usize = CEPSTRA * COURSES;

const PATTERNS: usize = 96;

/// A patch of much less contrast than this, in decibels, matches nothing.
const LEAST_CONTRAST: f32 = 14.0;

pub(crate) struct Motifs {
    cosines: [[f32; PATCH_ROWS]; COURSES],
    /// For each term, its weight in each pattern.
    weights: Vec<[f32; PATTERNS]>,
}

impl Motifs {
    pub fn new() -> Self {
        let cosine = |course: usize, row: usize| {
            let angle = PI * (row as f32 + 0.5) * course as f32 / PATCH_ROWS as f32;
            angle.cos() * (2.0 / PATCH_ROWS as f32).sqrt()
        };
        // Random signs, from a hash so that they are the same in every release.
        let weight = |term: usize, pattern: usize| {
            let is_positive = xxh3_64(&[term as u8, pattern as u8]) & 1 == 1;
            (if is_positive { 1.0 } else { -1.0 }) / (TERMS as f32).sqrt()
        };
        Self {
            cosines: std::array::from_fn(|course| std::array::from_fn(|row| cosine(course, row))),
            weights: Vec::from_iter((0..TERMS).map(|t| std::array::from_fn(|p| weight(t, p)))),
        }
    }

    /// The closest match to each pattern, and then to its opposite.
    pub fn write(&self, cepstra: &Table, salience: &[f32], out: &mut Vec<f32>) {
        let cepstra = cepstra.leading(CEPSTRA);
        // The mean spectrum belongs to the speaker and the microphone.
        let usual = cepstra.mean(salience);
        let rows = cepstra.halved(1).extended(PATCH_ROWS / 2);
        let (mut highest, mut lowest) = ([f32::MIN; PATTERNS], [f32::MAX; PATTERNS]);
        for patch in rows.values().as_chunks().0.windows(PATCH_ROWS) {
            let mut matches = [0.0; PATTERNS];
            for (term, weights) in self.terms(patch, &usual).iter().zip(&self.weights) {
                let pairs = matches.iter_mut().zip(weights);
                pairs.for_each(|(sum, weight)| *sum += term * weight);
            }
            for ((high, low), found) in highest.iter_mut().zip(&mut lowest).zip(matches) {
                (*high, *low) = (high.max(found), low.min(found));
            }
        }
        out.extend(highest.into_iter().chain(lowest.map(|low| -low)));
    }

    /// The shape of a patch, whatever its level and nearly whatever its contrast.
    fn terms(&self, patch: &[[f32; CEPSTRA]], usual: &[f32]) -> [f32; TERMS] {
        let mut terms = [0.0; TERMS];
        let courses = terms.as_chunks_mut::<CEPSTRA>().0;
        for (sums, cosine) in courses.iter_mut().zip(&self.cosines) {
            for (row, weight) in patch.iter().zip(cosine) {
                for ((sum, value), usual) in sums.iter_mut().zip(row).zip(usual) {
                    *sum += weight * (value - usual);
                }
            }
        }
        terms[0] = 0.0;
        let contrast = terms.iter().map(|term| term * term).sum::<f32>().sqrt();
        terms.map(|term| term / (contrast + LEAST_CONTRAST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A second of one steady spectrum, in which the tilt glides up or down once, from `start`.
    fn glide(start: usize, slope: f32, colour: f32) -> Vec<f32> {
        let cell = |index: usize| match (index / CEPSTRA, index % CEPSTRA) {
            (row, 1) if (start..start + 15).contains(&row) => {
                colour + slope * ((row - start) as f32 - 7.0)
            }
            _ => colour,
        };
        let cepstra = Table::new(CEPSTRA, (0..100 * CEPSTRA).map(cell).collect());
        let mut features = Vec::new();
        Motifs::new().write(&cepstra, &cepstra.even_weights(), &mut features);
        features
    }

    #[test]
    fn a_glide_is_known_by_its_direction_and_not_by_its_place_or_the_microphone() {
        let rising = glide(20, 5.0, 0.0);
        approx::assert_abs_diff_eq!(rising[..], glide(60, 5.0, 12.0)[..], epsilon = 1e-4);
        let falling = glide(20, -5.0, 0.0);
        assert!(rising.iter().zip(&falling).any(|(a, b)| a - b > 0.05));
        assert_eq!(glide(20, 0.0, 12.0), [0.0; 2 * PATTERNS]);
    }
}
