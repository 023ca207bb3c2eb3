//! Tells what a stream holds from as few bytes as will do.

use std::io::Read;

use signals::{Error, Result};

use super::buffer::Buffer;
use super::options::StreamFormat;
use super::raw::RawFormat;
use super::wav;

/// Binary samples show within this many bytes.
const FEWEST_BYTES: usize = 32;
/// A device may print a long greeting before its first row.
const MOST_BYTES: usize = 8192;
const CONVINCING_ROWS: usize = 3;

/// The format of the stream, or none if a WAV header states it.
pub(super) fn format(
    buffer: &mut Buffer<impl Read>,
    stated: Option<StreamFormat>,
) -> Result<Option<StreamFormat>> {
    buffer.hold(4)?;
    let container = match buffer.held() {
        start if wav::starts(start) => return Ok(None),
        [b'f', b'L', b'a', b'C', ..]
        | [b'O', b'g', b'g', b'S', ..]
        | [b'I', b'D', b'3', 2..=4, ..]
        | [0x1a, 0x45, 0xdf, 0xa3, ..]
        | [_, _, _, _, b'f', b't', b'y', b'p', ..] => "a compressed file",
        [b'F', b'O', b'R', b'M', ..] => "an AIFF file",
        [b'.', b's', b'n', b'd', ..] => "an AU file",
        [b'c', b'a', b'f', b'f', ..] => "a CAF file",
        [0x93, b'N', b'U', b'M', ..] => "a NumPy file",
        _ => return stated.map_or_else(|| guess(buffer), Ok).map(Some),
    };
    Err(Error::unsupported(format!(
        "is {container}, not WAV or raw samples; read it as a file, or pipe it through `ffmpeg -i - -f wav -`"
    )))
}

fn guess(buffer: &mut Buffer<impl Read>) -> Result<StreamFormat> {
    let raw = StreamFormat::Raw(RawFormat::S16Le);
    loop {
        let bytes = buffer.held();
        let (binary, len) = (
            bytes.iter().filter(|byte| !is_text(byte)).count(),
            bytes.len(),
        );
        let has_lines = bytes.iter().any(is_line_end);
        if is_rows(bytes) {
            return Ok(StreamFormat::Rows);
        } else if len >= FEWEST_BYTES && binary * 4 > len {
            return Ok(raw);
        } else if len >= MOST_BYTES || !buffer.read_more()? {
            let is_prose = has_lines && binary * 20 < len;
            return Ok(if is_prose { StreamFormat::Rows } else { raw });
        }
    }
}

fn is_text(byte: &u8) -> bool {
    matches!(byte, b' '..=b'~' | b'\t' | b'\r' | b'\n')
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// Whether most of the bytes are in lines of plain text that hold digits.
pub(super) fn is_rows(bytes: &[u8]) -> bool {
    let is_row = |line: &&[u8]| line.iter().all(is_text) && line.iter().any(u8::is_ascii_digit);
    let rows: Vec<&[u8]> = bytes.split(is_line_end).filter(is_row).collect();
    let covered: usize = rows.iter().map(|row| row.len() + 1).sum();
    rows.len() > CONVINCING_ROWS && covered * 2 > bytes.len()
}
