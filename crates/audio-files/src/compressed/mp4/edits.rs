//! The encoder delay and true length that an MPEG-4 file states, which Symphonia does not apply.

use std::ops::Range;

use decoding::WarningKind;
use decoding::input::Endian::Big;
use decoding::input::Input;
use decoding::warning::Warnings;
use memchr::memmem;
use signals::Result;

use super::Track;
use super::boxes::{after_dates, boxes, content};

const MAX_TAG_BYTES: usize = 1 << 22;

/// The part of a track that is sound, in the track's own ticks.
#[derive(Debug, Default)]
pub(super) struct Edits {
    pub delay: u64,
    /// The length, with the most by which rounding may have moved it.
    length: Option<(u64, u64)>,
    /// The samples are listed piece by piece, so the header does not count them.
    fragmented: bool,
}

impl Edits {
    pub fn read(
        input: &mut Input,
        movie: &Range<u64>,
        track: &Track,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let movie_scale = after_dates(&content(input, movie, &[b"mvhd"], 32)?).max(1);
        let scale = track.time_scale;
        let list = content(input, &track.span, &[b"edts", b"elst"], 256)?;
        let width = if list.first() == Some(&1) { 8 } else { 4 };
        // An entry with a negative start is a pause before the track, not a part of it.
        let mut parts = list
            .get(8..)
            .unwrap_or_default()
            .chunks_exact(2 * width + 4)
            .filter(|entry| entry[width] < 0x80);
        let mut edits = Self {
            fragmented: !boxes(input, movie, Some(b"mvex"))?.is_empty(),
            ..Self::default()
        };
        if let Some(part) = parts.next() {
            let ticks = Big.uint(&part[..width]).saturating_mul(scale) / movie_scale;
            edits.delay = Big.uint(&part[width..2 * width]);
            if parts.next().is_some() {
                warnings.add(
                    WarningKind::Assumed,
                    "its edit list joins several parts of the audio; all from the first part on was read",
                );
            } else if ticks > 0 {
                edits.length = Some((
                    ticks,
                    scale.div_ceil(movie_scale) - u64::from(scale == movie_scale),
                ));
            }
        }
        let gapless = itunes_gapless(&content(input, movie, &[b"udta"], MAX_TAG_BYTES)?);
        if let Some((delay, length)) =
            gapless.filter(|&(delay, _)| edits.delay == 0 || edits.delay == delay)
        {
            (edits.delay, edits.length) = (delay, (length > 0).then_some((length, 0)));
        }
        Ok(edits)
    }

    /// The samples to drop at the start, and to keep after those, of the `held` that the index lists.
    pub fn kept(&self, held: Option<u64>, samples_a_tick: f64) -> (u64, Option<u64>) {
        let samples = |ticks: u64| (ticks as f64 * samples_a_tick).round() as u64;
        let delay = samples(self.delay);
        let held = held
            .filter(|_| !self.fragmented)
            .map(|held| held.saturating_sub(delay));
        // The packets' durations are exact where the edit list is rounded, so they win a near tie.
        match (held, self.length) {
            (Some(held), Some((length, slack))) if samples(length.saturating_add(slack)) < held => {
                (delay, Some(samples(length)))
            }
            _ => (delay, held),
        }
    }
}

/// The delay and length in Apple's tag, a line of hexadecimal: zero, delay, padding, length.
fn itunes_gapless(tags: &[u8]) -> Option<(u64, u64)> {
    let value = tags.get(memmem::find(tags, b"iTunSMPB")? + 8 + 16..)?;
    let text = String::from_utf8_lossy(&value[..value.len().min(48)]).into_owned();
    let mut fields = text
        .split_whitespace()
        .map(|field| u64::from_str_radix(field, 16).ok());
    Some((fields.nth(1)??, fields.nth(1)??))
}
