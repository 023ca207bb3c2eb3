//! Finding recordings that are copies of each other, at another gain, shifted, trimmed, resampled
//! or compressed. Sorting their sketches brings the candidates together, in near-linear time.

use std::cell::OnceCell;

use crate::features::Mark;

/// The bands of the two keys that each frame is sorted by. One survives a lower rate, and the
/// other a loss of bass.
const KEYS: [u32; 2] = [0x000F_FFFF, 0x7FFF_F800];
const LEAST_KEY_BITS: u32 = 14;

/// Each frame is tried against this many that follow it in the order.
const FOLLOWERS: usize = 8;

/// The frames of a quick first comparison, and the share of their bits that may differ.
const GLANCE_FRAMES: usize = 8;
const GLANCE_ERRORS: f64 = 0.3;

/// Unrelated sketches differ in half their bits, and two takes of one word in about a third.
const COPY_ERRORS: f64 = 0.22;

/// Few bits can agree by chance: the limit drops by this over the root of their number.
const CHANCE: f64 = 1.5;

/// Copies share at least this much of the shorter one's sound.
const LEAST_OVERLAP: f64 = 0.5;

/// A sketch that matches itself at one of these lags is of a machine that repeats exactly. Any
/// two of its clips would pass for copies.
const REPEAT_LAGS: std::ops::Range<usize> = 6..256;
const REPEAT_ERRORS: f64 = 0.28;
const FEWEST_FRAMES: usize = 10;

/// Sets of recordings, each named by its first member.
pub(crate) struct Kin(Vec<usize>);

impl Kin {
    pub fn apart(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn first(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        self.0[a.max(b)] = a.min(b);
    }
}

pub(super) fn join_near_copies(sketches: &[Vec<Mark>], kin: &mut Kin) {
    let mut index: Vec<(u32, u32, u32)> = Vec::new();
    for (recording, sketch) in sketches
        .iter()
        .enumerate()
        .filter(|s| s.1.len() >= FEWEST_FRAMES)
    {
        for (frame, mark) in sketch.iter().enumerate() {
            for (tag, key) in (0..).zip(KEYS) {
                if (mark.known & key).count_ones() >= LEAST_KEY_BITS {
                    let key = mark.bits & mark.known & key | tag << 31;
                    index.push((key, recording as u32, frame as u32));
                }
            }
        }
    }
    index.sort_unstable();

    let repeats = vec![OnceCell::new(); sketches.len()];
    let repeats = |one: usize| *repeats[one].get_or_init(|| repeats_itself(&sketches[one]));
    let known: Vec<u32> = sketches
        .iter()
        .map(|sketch| compare(sketch, sketch).1)
        .collect();
    for (place, &(key, a, i)) in index.iter().enumerate() {
        let followers = index[place + 1..].iter().take(FOLLOWERS);
        for &(_, b, j) in followers.take_while(|other| other.0 == key) {
            let [a, b, i, j] = [a, b, i, j].map(|number| number as usize);
            let glance = |one: usize, frame: usize| {
                let from = frame - i.min(j).min(GLANCE_FRAMES / 2);
                &sketches[one][from..sketches[one].len().min(from + GLANCE_FRAMES)]
            };
            if kin.first(a) == kin.first(b) || compare(glance(a, i), glance(b, j)).0 > GLANCE_ERRORS
            {
                continue;
            }
            let (errors, bits) =
                compare(&sketches[a][i - i.min(j)..], &sketches[b][j - i.min(j)..]);
            if f64::from(bits) >= LEAST_OVERLAP * f64::from(known[a].min(known[b]))
                && errors < COPY_ERRORS - CHANCE / f64::from(bits).sqrt()
                && !(repeats(a) || repeats(b))
            {
                kin.join(a, b);
            }
        }
    }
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

fn repeats_itself(sketch: &[Mark]) -> bool {
    let all = compare(sketch, sketch).1;
    let mut lags = REPEAT_LAGS.take_while(|lag| *lag <= sketch.len() * 2 / 3);
    lags.any(|lag| {
        let (errors, bits) = compare(sketch, &sketch[lag..]);
        4 * bits >= all && errors < REPEAT_ERRORS
    })
}
