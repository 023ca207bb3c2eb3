//! Tells a file's format from its content.

use crate::compressed::{mpeg, tags};
use crate::input::Input;
use crate::{Error, ErrorKind, Format, Result, text};

/// The first bytes of files that get mistaken for recordings, and what to say of each.
const MISTAKEN: &[(&[u8], &str)] = &[
    (
        b"PK\x03\x04",
        "is a ZIP archive, such as .npz or .xlsx; unpack it, or save the signal as .npy or CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "is an Office document; save the signal as CSV",
    ),
    (b"\x1f\x8b", "is compressed with gzip; unpack it first"),
    (
        b"\x89HDF",
        "is an HDF5 file; save the signal as .npy or CSV, or from MATLAB with save(FILE, '-v7')",
    ),
    (
        b"# Created by Octave",
        "is in Octave's text format; save it with save('-v7', FILE)",
    ),
    (
        b"version https://git-lfs",
        "is a Git LFS pointer; fetch the recording with `git lfs pull`",
    ),
    (
        b"\x00\x05\x16\x07",
        "is macOS metadata about another file, not a recording",
    ),
    (
        b"TDSh",
        "is the index of a TDMS file; give the .tdms file beside it",
    ),
    (b"%PDF", "is a PDF document, not a recording"),
    (b"\x89PNG", "is an image, not a recording"),
    (b"\xff\xd8\xff", "is an image, not a recording"),
];

const OTHER_AUDIO: &[(&[u8], &str)] = &[
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"#!AMR", "AMR audio"),
    (b"wvpk", "WavPack audio"),
    (b"MAC \x96", "Monkey's Audio"),
    (b"NIST_1A", "NIST SPHERE audio"),
    (b"\x0b\x77", "AC-3 audio"),
];

/// The format of `input`, which is left at the first byte after any leading tags.
pub(crate) fn format(input: &mut Input) -> Result<Format> {
    if input.len() == 0 {
        return Err(Error::new(ErrorKind::Empty, "the file is empty"));
    }
    let mut tagged = false;
    while let Some(size) = tags::id3v2_len(input.head()) {
        input.skip(size)?;
        tagged = true;
    }
    if let Some(format) = by_signature(input.head()) {
        return Ok(format);
    }
    let head = input.head();
    if let Some((_, what)) = MISTAKEN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(Error::unsupported(*what));
    }
    if let Some((_, what)) = OTHER_AUDIO
        .iter()
        .find(|(magic, _)| head.starts_with(magic))
    {
        return Err(Error::convert(what));
    }
    if let Some(opening) = text::opening(head).filter(|_| !tagged) {
        return match opening.trim_start().as_bytes() {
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
            _ => Ok(Format::Table),
        };
    }
    if let Some((start, format)) = mpeg::find_start(input)? {
        input.skip(start)?;
        return Ok(format);
    }
    Err(Error::unsupported(if is_matlab_4(input.head()) {
        "is a MATLAB version 4 file; save it with save(FILE, '-v7')"
    } else {
        "is not a recording in a known format (WAV, AIFF, AU, CAF, FLAC, Ogg, WebM, MP3, M4A, MOV, AAC, a text table, .npy, .mat or .tdms)"
    }))
}

fn by_signature(head: &[u8]) -> Option<Format> {
    let at = |position: usize, magics: &[&[u8]]| {
        head.get(position..)
            .is_some_and(|rest| magics.iter().any(|magic| rest.starts_with(magic)))
    };
    Some(
        if at(0, &[b"RIFF", b"RIFX", b"RF64", b"BW64"]) && at(8, &[b"WAVE"])
            || at(0, &[b"riff\x2e\x91"])
        {
            Format::Wav
        } else if at(0, &[b"FORM"]) && at(8, &[b"AIFF", b"AIFC"]) {
            Format::Aiff
        } else if at(0, &[b".snd", b"dns."]) {
            Format::Au
        } else if at(0, &[b"caff\0"]) {
            Format::Caf
        } else if at(0, &[b"fLaC"]) {
            Format::Flac
        } else if at(0, &[b"OggS"]) {
            Format::Ogg
        } else if at(0, &[b"\0"]) && at(4, &[b"ftyp", b"moov", b"mdat", b"wide", b"free"]) {
            Format::M4a
        } else if at(0, &[b"\x1a\x45\xdf\xa3"]) {
            Format::WebM
        } else if at(0, &[b"\x93NUMPY"]) {
            Format::Npy
        } else if at(0, &[b"TDSm"]) {
            Format::Tdms
        } else if at(124, &[b"\0\x01IM", b"\x01\0MI", b"\0\x02IM", b"\x02\0MI"])
            || at(0, &[b"MATLAB 7.3 MAT", b"MATLAB 5.0 MAT"])
        {
            Format::Mat
        } else {
            return None;
        },
    )
}

/// Version 4 has no signature: a type code, two sizes, a complex flag, then a name and its length.
fn is_matlab_4(head: &[u8]) -> bool {
    matches!(head, [0..=52, 0, 0, 0, _, _, _, _, _, _, _, _, 0 | 1, 0, 0, 0, 2..=64, 0, 0, 0, name, ..] if name.is_ascii_alphabetic())
}
