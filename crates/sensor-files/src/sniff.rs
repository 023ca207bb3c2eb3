//! Tells the format of sensor data from its content.

use decoding::input::Input;
use decoding::source::Open;
use decoding::{Format, signature};
use signals::{Error, Result};

use crate::{arrays, table, text};

pub(crate) fn identify(input: &mut Input) -> Result<(Format, Open)> {
    let head = input.head();
    signature::refuse_empty(head)?;
    if let Some(format) = by_signature(head) {
        return Ok((format, opener(format)));
    }
    signature::refuse_mistaken(head)?;
    if is_table(head)? {
        return Ok((Format::Table, table::open));
    }
    refuse_matlab_4(head)?;
    Err(Error::unsupported(
        "is not sensor data in a known format (a text table, .npy, .mat, .tdms or .uff)",
    ))
}

/// What opens a format of sensor data.
pub fn opener(format: Format) -> Open {
    match format {
        Format::Npy => arrays::npy::open,
        Format::Mat => arrays::mat::open,
        Format::Tdms => arrays::tdms::open,
        Format::Uff => arrays::uff::open,
        _ => table::open,
    }
}

pub fn by_signature(head: &[u8]) -> Option<Format> {
    let at = |position: usize, magics: &[&[u8]]| signature::is_at(head, position, magics);
    Some(if at(0, &[b"\x93NUMPY"]) {
        Format::Npy
    } else if at(0, &[b"TDSm"]) {
        Format::Tdms
    } else if arrays::uff::opens(head) {
        Format::Uff
    } else if at(124, &[b"\0\x01IM", b"\x01\0MI", b"\0\x02IM", b"\x02\0MI"])
        || at(0, &[b"MATLAB 7.3 MAT", b"MATLAB 5.0 MAT"])
    {
        Format::Mat
    } else {
        return None;
    })
}

/// Whether a file is text. Text that is plainly no table is an error.
pub fn is_table(head: &[u8]) -> Result<bool> {
    let Some(opening) = text::opening(head) else {
        return Ok(false);
    };
    match opening.trim_start().as_bytes() {
        [b'<', b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..]
            if opening.contains("</") || opening.contains("<!") =>
        {
            Err(Error::unsupported(
                "is a web page or other markup, not a recording; a download may have failed",
            ))
        }
        [b'{', ..] => Err(Error::unsupported(
            "is JSON, not a recording; save the signal as CSV",
        )),
        _ => Ok(true),
    }
}

pub fn refuse_matlab_4(head: &[u8]) -> Result<()> {
    match is_matlab_4(head) {
        true => Err(Error::unsupported(
            "is a MATLAB version 4 file; save it with save(FILE, '-v7')",
        )),
        false => Ok(()),
    }
}

/// Version 4 has no signature: a type code, two sizes, a complex flag, then a name and its length.
fn is_matlab_4(head: &[u8]) -> bool {
    matches!(head, [0..=52, 0, 0, 0, _, _, _, _, _, _, _, _, 0 | 1, 0, 0, 0, 2..=64, 0, 0, 0, name, ..] if name.is_ascii_alphabetic())
}
