//! A few bits a frame that a copy of a recording shares and another take does not, after Haitsma
//! and Kalker (2002). They follow the chance flutter of the spectrum, not its shape.

use super::spectrogram::Spectrogram;

/// The frames between the two spectra that are compared.
const LAG: usize = 2;

/// Cells this far under the loudest may hold a codec's or a resampler's leftovers.
const DEPTH: f32 = 60.0;

/// One frame of a sketch, with a bit for each pair of neighbouring bands.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Mark {
    /// Whether the lower band gains on the higher.
    pub bits: u32,
    /// Whether both hold enough to tell.
    pub known: u32,
}

impl Mark {
    /// A sketch covers about this many frames from the start of a recording.
    pub const ENOUGH: usize = 2048;
}

pub(super) fn sketch(sound: &Spectrogram) -> Vec<Mark> {
    let decibels = sound.floored(DEPTH + 20.0);
    let mark = |(now, later): (&[f32], &[f32])| {
        let (mut bits, mut known) = (0, 0);
        for (band, (a, b)) in now.windows(2).zip(later.windows(2)).enumerate() {
            let gain = (b[0] - b[1]) - (a[0] - a[1]);
            let is_known = (a[0] + b[0] > -2.0 * DEPTH) & (a[1] + b[1] > -2.0 * DEPTH);
            bits |= u32::from(gain > 0.0) << band;
            known |= u32::from(is_known) << band;
        }
        Mark { bits, known }
    };
    let pairs = decibels.rows().zip(decibels.rows().skip(LAG));
    pairs.map(mark).collect()
}
