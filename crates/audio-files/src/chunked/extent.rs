//! Finds where the samples really end, whatever size the header states.

use decoding::WarningKind;
use decoding::input::Input;
use decoding::warning::Warnings;
use signals::Result;

use super::chunks::{Chunk, KNOWN, Style};
use crate::compressed::tags;

const SCAN_BYTES: usize = 1 << 16;

/// Whether a size is one of those that tools write when they cannot go back to fill it in.
fn is_placeholder(size: u64) -> bool {
    matches!(size, 0x7eff_0000..=0x7f00_0008 | 0x7ffe_0000..=0x8000_0000 | 0xffff_0000..=0xffff_ffff | 0x7fff_ffff_ffff_0000..)
}

/// The number of bytes of audio in `data`, a chunk of frames or blocks of `unit` bytes.
pub(super) fn audio_bytes(
    input: &mut Input,
    style: Style,
    data: &Chunk,
    unit: u64,
    warnings: &mut Warnings,
) -> Result<u64> {
    if data.end() <= input.len() && !samples_follow(input, style, data, warnings)? {
        return Ok(data.size);
    }
    let mut found = end_of_samples(input, style, data.start)?.saturating_sub(data.start);
    if found % unit == 1 && found % 2 == 0 && input.array_at(data.start + found - 1)? == Some([0]) {
        found -= 1; // The byte that pads an odd size.
    }
    let (stated, whole) = (data.size / unit, found / unit);
    let message = if is_placeholder(data.size) || found > 1 << 32 && found % (1 << 32) == data.size
    {
        if found % unit == 0 || style == Style::Wave64 && found % unit < 8 {
            return Ok(found);
        }
        "is cut short in the middle of its last frame".to_owned()
    } else if whole < stated {
        format!(
            "is cut short: it holds {found} of the {} bytes of audio that its header states",
            data.size
        )
    } else if whole > stated {
        format!(
            "is unfinished: its header states {} bytes of audio, but it holds {found}, which were all read",
            data.size
        )
    } else {
        return Ok(found);
    };
    warnings.add(WarningKind::Truncated, message);
    Ok(found)
}

/// Whether what lies past the stated end is more audio, and not chunks, tags or padding.
fn samples_follow(
    input: &mut Input,
    style: Style,
    data: &Chunk,
    warnings: &mut Warnings,
) -> Result<bool> {
    if input.len() - data.end() < 8 {
        return Ok(false);
    }
    let mut next = style.after(input, data)?;
    let mut metadata = false;
    for _ in 0..256 {
        let Some(chunk) = next else { break };
        if matches!(&chunk.id, b"RIFF" | b"FORM" | b"data" | b"SSND") {
            warnings.add(
                WarningKind::Skipped,
                "holds a second recording after the first; only the first was read",
            );
            return Ok(false);
        }
        metadata |= chunk.is_known()
            || input
                .len()
                .checked_sub(chunk.end())
                .is_some_and(|rest| rest < 8);
        next = style.after(input, &chunk)?;
    }
    let opening = input.bytes_at(data.end(), 16)?;
    let tagged = |bytes: &[u8]| tags::id3v2_len(bytes).is_some() || bytes.starts_with(b"APETAGEX");
    if metadata || tagged(&opening) || tagged(&opening[1..]) {
        return Ok(false);
    }
    // With no size at all, even silence is the recording.
    let end = end_of_samples(input, style, data.end())?;
    if data.size == 0 {
        return Ok(true);
    }
    for position in (data.end()..end).step_by(SCAN_BYTES) {
        let count = (end - position).min(SCAN_BYTES as u64) as usize;
        if input
            .bytes_at(position, count)?
            .iter()
            .any(|&byte| byte != 0)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The end of the file, less any tags and chunks that were put after the samples.
fn end_of_samples(input: &mut Input, style: Style, start: u64) -> Result<u64> {
    let end = tags::start_of_trailing(input)?;
    let from = end.saturating_sub(SCAN_BYTES as u64).max(start);
    let tail = input.bytes_at(from, end.saturating_sub(from) as usize)?;
    let names = tail
        .windows(4)
        .zip(from..)
        .filter(|(id, _)| id.is_ascii() && KNOWN.iter().any(|known| known == id));
    for (_, position) in names.take(64) {
        let mut next = style.chunk_at(input, position)?;
        while let Some(chunk) = next {
            if end.checked_sub(chunk.end()).is_some_and(|rest| rest < 2) {
                return Ok(position);
            }
            next = style.after(input, &chunk)?;
        }
    }
    Ok(end)
}
