//! The encoder delay and true length that an MPEG-4 file states, which Symphonia does not apply.

use std::ops::Range;

use memchr::memmem;

use crate::input::Endian::Big;
use crate::input::Input;
use crate::{Error, Result};

const MAX_BOXES: usize = 4096;
const MAX_TAG_BYTES: usize = 1 << 22;

/// The part of a track that is sound, in the track's own ticks.
#[derive(Debug, Default)]
pub(super) struct Edits {
    pub delay: u64,
    /// The length, with the most by which rounding may have moved it.
    pub length: Option<(u64, u64)>,
    /// The samples are listed piece by piece, so the header does not count them.
    pub fragmented: bool,
    /// The edit list does more than trim the ends.
    pub spliced: bool,
}

/// The contents of the boxes named `name`, or of all, that lie directly in `span`.
fn boxes(input: &mut Input, span: &Range<u64>, name: Option<&[u8; 4]>) -> Result<Vec<Range<u64>>> {
    let (mut found, mut position) = (Vec::new(), span.start);
    for _ in 0..MAX_BOXES {
        let header = input.bytes_at(position, 16)?;
        let (size, header_len) = match header.get(..8).map(|header| Big.uint(&header[..4])) {
            Some(_) if position >= span.end => break,
            Some(0) => (span.end - position, 8),
            Some(1) => (Big.uint(&header[8..]), 16),
            Some(size) => (size, 8),
            None => break,
        };
        if size < header_len {
            break;
        }
        if name.is_none_or(|name| header[4..8] == *name) {
            found.push(position + header_len..position.saturating_add(size));
        }
        position = position.saturating_add(size);
    }
    Ok(found)
}

/// The first bytes of the box at `path` below `span`; none if it is not there.
fn content(
    input: &mut Input,
    span: &Range<u64>,
    path: &[&[u8; 4]],
    limit: usize,
) -> Result<Vec<u8>> {
    let Some((name, deeper)) = path.split_first() else {
        return input.bytes_at(
            span.start,
            (span.end - span.start).min(limit as u64) as usize,
        );
    };
    match boxes(input, span, Some(name))?.first() {
        Some(inner) => content(input, inner, deeper, limit),
        None => Ok(Vec::new()),
    }
}

/// The field after the two dates of a header: the time scale of a movie or medium, or a track's id.
fn after_dates(header: &[u8]) -> u64 {
    let at = if header.first() == Some(&1) { 20 } else { 12 };
    header.get(at..at + 4).map_or(0, |field| Big.uint(field))
}

/// The box that indexes the samples, without which none can be found.
pub(super) fn find_movie(input: &mut Input) -> Result<Range<u64>> {
    let len = input.len();
    let movie = boxes(input, &(0..len), Some(b"moov"))?
        .into_iter()
        .find(|movie| movie.end <= len);
    movie.ok_or_else(|| Error::malformed("is cut short or unfinished: it lacks the index (moov box) without which M4A audio cannot be read"))
}

/// The length of the file by the sizes of its boxes.
pub(super) fn stated_len(input: &mut Input) -> Result<u64> {
    let len = input.len();
    Ok(boxes(input, &(0..len), None)?
        .last()
        .map_or(len, |last| last.end))
}

pub(super) fn read(input: &mut Input, movie: &Range<u64>) -> Result<Vec<(u64, Edits)>> {
    let movie_scale = after_dates(&content(input, movie, &[b"mvhd"], 32)?).max(1);
    let fragmented = !boxes(input, movie, Some(b"mvex"))?.is_empty();
    let gapless = itunes_gapless(&content(input, movie, &[b"udta"], MAX_TAG_BYTES)?);
    let mut tracks = Vec::new();
    for track in boxes(input, movie, Some(b"trak"))?.iter().take(64) {
        let scale = after_dates(&content(input, track, &[b"mdia", b"mdhd"], 32)?);
        let list = content(input, track, &[b"edts", b"elst"], 256)?;
        let width = if list.first() == Some(&1) { 8 } else { 4 };
        // An entry with a negative start is a pause before the track, not a part of it.
        let mut parts = list
            .get(8..)
            .unwrap_or_default()
            .chunks_exact(2 * width + 4)
            .filter(|entry| entry[width] < 0x80);
        let mut edits = Edits {
            fragmented,
            ..Edits::default()
        };
        if let Some(part) = parts.next() {
            let ticks = Big.uint(&part[..width]).saturating_mul(scale) / movie_scale;
            edits.spliced = parts.next().is_some();
            edits.delay = Big.uint(&part[width..2 * width]);
            edits.length = (ticks > 0 && !edits.spliced).then_some((
                ticks,
                scale.div_ceil(movie_scale) - u64::from(scale == movie_scale),
            ));
        }
        if let Some((delay, length)) =
            gapless.filter(|&(delay, _)| edits.delay == 0 || edits.delay == delay)
        {
            (edits.delay, edits.length) = (delay, (length > 0).then_some((length, 0)));
        }
        tracks.push((after_dates(&content(input, track, &[b"tkhd"], 32)?), edits));
    }
    Ok(tracks)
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
