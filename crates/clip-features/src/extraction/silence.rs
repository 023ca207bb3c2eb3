//! Taking away the silence around a sound, so that it changes nothing.

use crate::families::table::largest;

/// What swings this little beside the loudest part is silence: 50 dB under it.
const SILENT_SHARE: f32 = 0.003;

/// The part of `samples` from the first block that sounds to the last.
pub(super) fn trimmed(samples: &[f32], block: usize) -> &[f32] {
    let swings: Vec<f32> = samples.chunks(block).map(swing).collect();
    let least = SILENT_SHARE * largest(&swings);
    let first = swings.iter().position(|&swing| swing >= least);
    let last = swings.iter().rposition(|&swing| swing >= least);
    match first.zip(last) {
        Some((first, last)) => &samples[first * block..samples.len().min((last + 1) * block)],
        None => samples,
    }
}

/// The share of a clip that swings at least twice as far as its background, which is its quietest fifth.
pub(super) fn sounding_share(samples: &[f32]) -> f32 {
    const PARTS: usize = 40;
    let mut swings: Vec<f32> = samples
        .chunks(samples.len().div_ceil(PARTS))
        .map(swing)
        .collect();
    swings.sort_by(f32::total_cmp);
    let background = swings[swings.len() / 5];
    swings
        .iter()
        .filter(|&&swing| swing > 2.0 * background)
        .count() as f32
        / swings.len() as f32
}

/// Half the distance from the lowest sample to the highest, which no offset changes.
fn swing(block: &[f32]) -> f32 {
    let (mut lows, mut highs) = ([f32::MAX; 8], [f32::MIN; 8]);
    let mut widen = |chunk: &[f32]| {
        for ((low, high), &sample) in lows.iter_mut().zip(&mut highs).zip(chunk) {
            *low = if sample < *low { sample } else { *low };
            *high = if sample > *high { sample } else { *high };
        }
    };
    let (chunks, rest) = block.as_chunks::<8>();
    chunks.iter().for_each(|chunk| widen(chunk));
    widen(rest);
    largest(&highs) / 2.0 - lows.into_iter().fold(f32::MAX, f32::min) / 2.0
}

/// Drops the zeros before and after a stream, however many. Its frames then fall the same way
/// with and without them.
#[derive(Debug, Default)]
pub(super) struct ZeroGate {
    has_sounded: bool,
    held: u64,
}

impl ZeroGate {
    /// Gives the number of frames of zeros that turn out to lie inside the sound, and the frames
    /// that follow them.
    pub fn pass<'a>(&mut self, frames: &'a [f32], width: usize) -> (u64, &'a [f32]) {
        let sounds = |sample: &f32| *sample != 0.0;
        let Some(last) = frames.iter().rposition(sounds) else {
            self.held += (frames.len() / width) as u64;
            return (0, &[]);
        };
        let end = (last / width + 1) * width;
        let (zeros, start) = match self.has_sounded {
            true => (self.held, 0),
            false => (0, frames.iter().position(sounds).unwrap_or(0)),
        };
        (self.has_sounded, self.held) = (true, ((frames.len() - end) / width) as u64);
        (zeros, &frames[start / width * width..end])
    }

    /// Whether there were frames, and all were zero.
    pub fn held_everything(&self) -> bool {
        !self.has_sounded && self.held > 0
    }
}
