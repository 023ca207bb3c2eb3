//! The texture of a spectrogram: how strong its edges, ripples and glides are, at several sizes in
//! time and in frequency. Only differences of decibels count, so a microphone's colour does not.

use super::table::{Table, mean};

/// Each size is twice the one before.
const TIME_SIZES: usize = 4;
const FREQUENCY_SIZES: usize = 3;

/// The parts of the spectrum that are described apart.
const REGIONS: usize = 3;
const FEWEST_FRAMES: usize = 6;

/// The least mean square of a response that counts, in decibels squared.
const FLOOR: f32 = 0.05;

/// The weights of a band and its two neighbours.
type Across = [f32; 3];

/// Each pattern weighs the frame before, the frame itself and the one after.
const PATTERNS: [[Across; 3]; 8] = {
    const NONE: Across = [0.0; 3];
    const UP: Across = [0.0, 1.0, 0.0];
    const DOWN: Across = [0.0, -1.0, 0.0];
    const DIP: Across = [0.0, -2.0, 0.0];
    const LOW: Across = [1.0, 0.0, 0.0];
    const HIGH: Across = [0.0, 0.0, 1.0];
    const RIPPLE: Across = [1.0, -2.0, 1.0];
    let (rise, fall, pause) = ([DOWN, NONE, UP], [UP, NONE, DOWN], [UP, DIP, UP]);
    let tilt = [[1.0, 0.0, -1.0], NONE, [-1.0, 0.0, 1.0]];
    let flicker = [RIPPLE, [-2.0, 4.0, -2.0], RIPPLE];
    let (upward, downward) = ([LOW, DIP, HIGH], [HIGH, DIP, LOW]);
    let ripple = [NONE, RIPPLE, NONE];
    [rise, fall, pause, tilt, flicker, upward, downward, ripple]
};

pub(crate) fn texture(decibels: &Table, out: &mut Vec<f32>) {
    let mut in_time = decibels.extended(1);
    for _ in 0..TIME_SIZES {
        let mut table = in_time.clone();
        for _ in 0..FREQUENCY_SIZES {
            for pattern in &PATTERNS {
                strengths(&table, pattern, out);
            }
            table = table.pooled(table.width() / 2);
        }
        in_time = in_time.halved(FEWEST_FRAMES);
    }
}

/// The logarithm of the mean square of the positive responses, in each region.
fn strengths(table: &Table, pattern: &[Across; 3], out: &mut Vec<f32>) {
    let (width, frames) = (table.width(), table.height() - 2);
    // All rows are filtered as one run. The two responses that straddle a row's end are not used.
    let taps = pattern.iter().enumerate().flat_map(|(frame, across)| {
        let bands = across
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight != 0.0);
        bands.map(move |(band, &weight)| (frame * width + band, weight))
    });
    let mut taps: Vec<(usize, f32)> = taps.collect();
    taps.resize(taps.len().next_multiple_of(3), (0, 0.0));
    let mut responses = vec![0.0; frames * width];
    for &[(a, x), (b, y), (c, z)] in taps.as_chunks().0 {
        let cells = |start: usize| &table.values()[start..][..frames * width - 2];
        let cells = cells(a).iter().zip(cells(b)).zip(cells(c));
        for (response, ((a, b), c)) in responses.iter_mut().zip(cells) {
            *response = *response + x * a + y * b + z * c;
        }
    }
    let mut sums = vec![0.0; width];
    for row in responses.chunks_exact(width) {
        for (sum, &response) in sums.iter_mut().zip(row) {
            let positive = if response > 0.0 { response } else { 0.0 };
            *sum += positive * positive;
        }
    }
    let edge = |region: usize| region * (width - 2) / REGIONS;
    let region = |index: usize| mean(&sums[edge(index)..edge(index + 1)]) / frames as f32;
    out.extend((0..REGIONS).map(|index| (region(index) + FLOOR).ln()));
}
