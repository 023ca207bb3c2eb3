//! Finding recordings that are copies of each other, at another gain, shifted, trimmed, resampled
//! or compressed. Sorting their sketches brings the candidates together, in near-linear time.

use std::{cell::OnceCell, collections::HashSet};

use clip_features::internal::Mark;

use super::union_find::UnionFind;

/// The bands of the two keys that each mark is sorted by. One survives a lower rate, and the
/// other a loss of bass.
const KEYS: [u32; 2] = [0x000F_FFFF, 0x7FFF_F800];
const LEAST_KEY_BITS: u32 = 14;

/// A sketch of more marks than this has enough to spare: one key in so many is sorted, by its value.
const LONG_SKETCH: usize = 200;
const ONE_KEY_IN: u32 = 4;

/// Each mark is tried against this many that follow it in the order.
const FOLLOWERS: usize = 8;

/// The marks of a quick first comparison, and the share of their bits that may differ.
const GLANCE_MARKS: usize = 16;
const GLANCE_ERRORS: f64 = 0.27;

/// Two copies differ in at most this share of the bits in which either differs from itself at
/// another time. That is half the bits for most sounds. A machine repeats itself, and so two of its
/// clips must agree far better to be more than two turns of its shaft.
const COPY_SHARE: f64 = 0.42;
const REPEAT_LAGS: std::ops::Range<usize> = 12..512;
const LEAST_REPEAT_BITS: u32 = 300;

/// Few bits can agree by chance: the limit drops by this share over the root of their number.
const CHANCE: f64 = 6.0;

/// Copies share at least this much of the shorter one's sound.
const LEAST_OVERLAP: f64 = 0.5;
const FEWEST_MARKS: usize = 16;

pub(super) fn join_near_copies(sketches: &[Vec<Mark>], sets: &mut UnionFind) {
    let index = sorted_keys(sketches);
    let repeats = vec![OnceCell::new(); sketches.len()];
    let repeat = |one: usize| *repeats[one].get_or_init(|| least_own_errors(&sketches[one]));
    let known: Vec<u32> = sketches
        .iter()
        .map(|sketch| compare(sketch, sketch).1)
        .collect();
    let mut tried = HashSet::new();
    for (place, &(key, a, i)) in index.iter().enumerate() {
        let followers = index[place + 1..].iter().take(FOLLOWERS);
        for &(_, b, j) in followers.take_while(|other| other.0 == key) {
            let [a, b, i, j] = [a, b, i, j].map(|number| number as usize);
            let glance = |one: usize, mark: usize| {
                let from = mark - i.min(j).min(GLANCE_MARKS / 2);
                &sketches[one][from..sketches[one].len().min(from + GLANCE_MARKS)]
            };
            if sets.find(a) == sets.find(b) || compare(glance(a, i), glance(b, j)).0 > GLANCE_ERRORS
            {
                continue;
            }
            let limit = COPY_SHARE * repeat(a).min(repeat(b));
            let is_close = compare(glance(a, i), glance(b, j)).0 < 1.5 * limit;
            if !is_close || !tried.insert((a, b, i.wrapping_sub(j))) {
                continue;
            }
            let (errors, bits) =
                compare(&sketches[a][i - i.min(j)..], &sketches[b][j - i.min(j)..]);
            if f64::from(bits) >= LEAST_OVERLAP * f64::from(known[a].min(known[b]))
                && errors < limit * (1.0 - CHANCE / f64::from(bits).sqrt())
            {
                sets.union(a, b);
            }
        }
    }
}

/// Keys, each with its recording and its place in the sketch.
fn sorted_keys(sketches: &[Vec<Mark>]) -> Vec<(u32, u32, u32)> {
    let mut index = Vec::new();
    for (recording, sketch) in (0..)
        .zip(sketches)
        .filter(|(_, sketch)| sketch.len() >= FEWEST_MARKS)
    {
        for (place, mark) in (0..).zip(sketch) {
            for (tag, bands) in (0..).zip(KEYS) {
                let key = (mark.bits & mark.known & bands) | (tag << 31);
                let is_drawn = key.wrapping_mul(0x9E37_79B1) < u32::MAX / ONE_KEY_IN;
                if (mark.known & bands).count_ones() >= LEAST_KEY_BITS
                    && (is_drawn || sketch.len() <= LONG_SKETCH)
                {
                    index.push((key, recording, place));
                }
            }
        }
    }
    index.sort_unstable();
    index
}

/// The share of the bits that both know in which they differ, and the number of those bits.
fn compare(a: &[Mark], b: &[Mark]) -> (f64, u32) {
    let (mut errors, mut bits) = (0, 0);
    for (a, b) in a.iter().zip(b) {
        errors += ((a.bits ^ b.bits) & a.known & b.known).count_ones();
        bits += (a.known & b.known).count_ones();
    }
    (f64::from(errors) / f64::from(bits.max(1)), bits)
}

/// The share of bits in which a sketch differs from itself, at the lag where that is least.
fn least_own_errors(sketch: &[Mark]) -> f64 {
    let enough = LEAST_REPEAT_BITS.max(compare(sketch, sketch).1 / 6);
    let lags = REPEAT_LAGS.take_while(|lag| *lag < sketch.len());
    let matches = lags.map(|lag| compare(sketch, &sketch[lag..]));
    matches
        .filter(|(_, bits)| *bits >= enough)
        .fold(0.5, |least, (errors, _)| errors.min(least))
}
