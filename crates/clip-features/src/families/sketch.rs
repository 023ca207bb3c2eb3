//! A few bits a frame that a copy of a recording shares and another take does not, after Haitsma
//! and Kalker (2002). They follow the chance flutter of the spectrum, not its shape.

use super::spectrogram::Spectrogram;
use super::table::Table;

/// The marks between the two spectra that are compared: two frames.
const LAG: usize = 4;

/// Cells this far under the loudest may hold a codec's or a resampler's leftovers.
const DEPTH: f32 = 60.0;

/// Half a frame of a sketch, with a bit for each pair of neighbouring bands.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Mark {
    /// Whether the lower band gains on the higher.
    pub bits: u32,
    /// Whether both hold enough to tell.
    pub known: u32,
}

impl Mark {
    /// A sketch covers about this many marks from the start of a recording.
    pub const ENOUGH: usize = 4096;
}

pub(crate) fn sketch(sound: &Spectrogram) -> Vec<Mark> {
    let decibels = at_half_frames(&sound.coarse).into_decibels();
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

/// The powers at each frame and halfway to the next, both smoothed alike. A copy's frames fall
/// anywhere between the original's, and then still lie close to some of these.
fn at_half_frames(power: &Table) -> Table {
    let width = power.width();
    let floor = 10_f32.powf(-DEPTH / 10.0) / 100.0;
    let mut values = Vec::with_capacity(2 * power.values().len());
    for three in power.values().windows(3 * width).step_by(width) {
        let (before, rest) = three.split_at(width);
        let (now, after) = rest.split_at(width);
        let cells = before.iter().zip(now).zip(after);
        values.extend(
            cells
                .clone()
                .map(|((a, b), c)| (a + 6.0 * b + c) / 8.0 + floor),
        );
        values.extend(cells.map(|((_, b), c)| (b + c) / 2.0 + floor));
    }
    Table::new(width, values)
}
