//! Notices HE-AAC that calls itself plain AAC.
//!
//! Its upper band (spectral band replication) travels in a fill element at the end of each frame,
//! which a plain decoder passes over.

use symphonia::core::codecs::audio::AudioCodecParameters;

use super::decoder::symphonia_decoder;
use super::{guarded, packet_of};

const DATA: usize = 4;
const FILL: usize = 6;
const END: usize = 7;
/// The standard allows 768 bytes for each channel.
const MAX_FRAME_BYTES: usize = 2048;
const MAX_TRIALS: usize = 4;

fn bits(frame: &[u8], at: usize, count: usize) -> Option<usize> {
    (at..at + count).try_fold(0, |value, at| {
        Some(value << 1 | usize::from(frame.get(at / 8)? >> (7 - at % 8) & 1))
    })
}

/// The first and the last bit, exclusive, of what the fill or data element at `at` carries.
fn payload(frame: &[u8], at: usize) -> Option<(usize, usize)> {
    let (start, bytes) = match bits(frame, at, 3)? {
        FILL => match bits(frame, at + 3, 4)? {
            15 => (at + 15, 14 + bits(frame, at + 7, 8)?),
            bytes => (at + 7, bytes),
        },
        DATA => {
            let (start, bytes) = match bits(frame, at + 8, 8)? {
                255 => (at + 24, 255 + bits(frame, at + 16, 8)?),
                bytes => (at + 16, bytes),
            };
            let unit = if bits(frame, at + 7, 1)? == 1 { 8 } else { 1 };
            (start.next_multiple_of(unit), bytes)
        }
        _ => return None,
    };
    Some((start, start + 8 * bytes))
}

/// Whether the bits from `at` read as an upper band, then other filling, then the end at `end`.
fn reads_as_upper_band(frame: &[u8], at: usize, end: usize) -> bool {
    let is_upper_band =
        |(start, stop)| stop > start && matches!(bits(frame, start, 4), Some(13 | 14));
    bits(frame, at, 3) == Some(FILL)
        && payload(frame, at).is_some_and(is_upper_band)
        && std::iter::successors(Some(at), |&at| Some(payload(frame, at)?.1))
            .find(|&at| at >= end)
            .is_some_and(|at| at == end)
}

/// Whether `frame` carries an upper band.
pub(super) fn is_present(frame: &[u8], params: &AudioCodecParameters) -> bool {
    let Some(end) = (0..frame.len().min(MAX_FRAME_BYTES) * 8)
        .rfind(|&at| bits(frame, at, 1) == Some(1))
        .and_then(|last| last.checked_sub(2))
        .filter(|&end| bits(frame, end, 3) == Some(END))
    else {
        return false;
    };
    // Sound can read like that by chance, but then the frame does not decode without it.
    let decodes_up_to = |at: usize| {
        let mut opening = frame[..=at / 8].to_vec();
        opening[at / 8] |= 0xff >> (at % 8);
        let packet = packet_of(opening);
        guarded(|| symphonia_decoder(params)?.decode(&packet).map(drop)).is_ok()
    };
    (1..end)
        .filter(|&at| reads_as_upper_band(frame, at, end))
        .take(MAX_TRIALS)
        .any(decodes_up_to)
}
