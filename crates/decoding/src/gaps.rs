//! Interpolates a few missing samples, and refuses many.

use signals::wording::{counted, quoted};
use signals::{Channel, Error, Result};

use crate::warning::{WarningKind, Warnings};

/// The longest run of missing samples that is bridged.
pub const MAX_RUN: u64 = 100;

/// Refuses more than 2% missing, though a short recording may miss five if they are under a third.
pub fn check_share(missing: u64, total: u64, of_channel: &str) -> Result<()> {
    if missing * 50 <= total || missing <= 5 && missing * 3 < total {
        return Ok(());
    }
    Err(Error::malformed(format!(
        "{missing} of {total} values{of_channel} are empty, NaN or infinite, too many to interpolate (the limit is 2%); fill them in or remove them"
    )))
}

pub fn run_too_long(from: &str) -> Error {
    Error::malformed(format!(
        "more than {MAX_RUN} values in a row from {from} are empty, NaN or infinite, too many to interpolate; fill them in or remove them"
    ))
}

/// The gaps of one channel.
#[derive(Clone, Default)]
struct Track {
    last: Option<f32>,
    /// Missing samples since `last`.
    run: usize,
    missing: u64,
    first_missing: u64,
}

/// Repairs each channel of a stream of frames by itself.
pub struct Gaps {
    tracks: Vec<Track>,
    /// What follows "values" in a message about each channel.
    labels: Vec<String>,
    /// The frames from the start of the longest open gap, not yet handed on.
    held: Vec<f32>,
    seen: u64,
    finished: bool,
}

impl Gaps {
    pub fn new(chosen: &[Channel]) -> Self {
        let label = |channel: &Channel| format!(" of channel {}", quoted(&channel.to_string()));
        let labels: Vec<String> = match chosen {
            [] | [_] => vec![String::new()],
            several => several.iter().map(label).collect(),
        };
        Self {
            tracks: vec![Track::default(); labels.len()],
            labels,
            held: Vec::new(),
            seen: 0,
            finished: false,
        }
    }

    /// Bridges the gaps in `block`. Frames with a gap that is still open move to the next block.
    pub fn repair(&mut self, block: &mut Vec<f32>) -> Result<()> {
        let width = self.tracks.len();
        // A fold vectorises, where `all` would stop to branch at each sample.
        if self.held.is_empty() && block.iter().fold(true, |finite, x| finite & x.is_finite()) {
            self.seen += (block.len() / width) as u64;
            for (track, &last) in self.tracks.iter_mut().zip(&block[block.len() - width..]) {
                track.last = Some(last);
            }
            return Ok(());
        }
        let start = self.held.len();
        block.splice(..0, self.held.drain(..));
        for at in start..block.len() {
            let (channel, sample) = (at % width, block[at]);
            let track = &mut self.tracks[channel];
            self.seen += u64::from(channel == 0);
            if sample.is_finite() {
                let (from, to) = (f64::from(track.last.unwrap_or(sample)), f64::from(sample));
                let step = (to - from) / (track.run + 1) as f64;
                for i in 1..=track.run {
                    block[at - (track.run + 1 - i) * width] = (from + step * i as f64) as f32;
                }
                (track.last, track.run) = (Some(sample), 0);
                continue;
            }
            if track.missing == 0 {
                track.first_missing = self.seen - 1;
            }
            track.missing += 1;
            track.run += 1;
            if track.run as u64 > MAX_RUN {
                let (first, label) = (self.seen - track.run as u64, &self.labels[channel]);
                return Err(run_too_long(&format!("sample {first}{label}")));
            }
        }
        let open = self.tracks.iter().map(|track| track.run).max().unwrap_or(0);
        self.held = block.split_off(block.len() - open * width);
        Ok(())
    }

    /// Closes gaps at the very end by holding the last value, and reports on the whole stream.
    pub fn finish(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        self.finished = true;
        let width = self.tracks.len();
        for (channel, (track, label)) in self.tracks.iter().zip(&self.labels).enumerate() {
            check_share(track.missing, self.seen, label)?;
            for frame in self.held.rchunks_exact_mut(width).take(track.run) {
                frame[channel] = track.last.unwrap_or(0.0);
            }
        }
        block.append(&mut self.held);
        let gappy = self.tracks.iter().zip(&self.labels);
        let gappy = gappy.filter(|(track, _)| track.missing > 0);
        if let Some((first, label)) = gappy.min_by_key(|(track, _)| track.first_missing) {
            let missing = self.tracks.iter().map(|track| track.missing).sum();
            let count = counted(missing, "empty, NaN or infinite value");
            let first = first.first_missing;
            let message = format!("interpolated {count}, starting at sample {first}{label}");
            warnings.add(WarningKind::Interpolated, message);
        }
        Ok(())
    }

    pub fn is_finished(&self) -> bool {
        self.finished
    }
}
