//! Tells the format of audio from its content.

use decoding::input::Input;
use decoding::source::Open;
use decoding::{Format, signature};
use signals::{Error, Result};

use crate::chunked;
use crate::compressed::{self, mpeg, tags};

const OTHER_AUDIO: &[(&[u8], &str)] = &[
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"#!AMR", "AMR audio"),
    (b"wvpk", "WavPack audio"),
    (b"MAC \x96", "Monkey's Audio"),
    (b"NIST_1A", "NIST SPHERE audio"),
    (b"\x0b\x77", "AC-3 audio"),
];

pub(crate) fn identify(input: &mut Input) -> Result<(Format, Open)> {
    signature::refuse_empty(input.head())?;
    skip_tags(input)?;
    if let Some(format) = by_signature(input.head()) {
        return Ok((format, opener(format)));
    }
    signature::refuse_mistaken(input.head())?;
    refuse_other_audio(input.head())?;
    let unknown = "is not audio in a known format (WAV, AIFF, AU, CAF, FLAC, Ogg, WebM, MP3, M4A, MOV or AAC)";
    let format = by_frames(input)?.ok_or_else(|| Error::unsupported(unknown))?;
    Ok((format, opener(format)))
}

/// What opens a format of audio.
pub fn opener(format: Format) -> Open {
    match format {
        Format::Wav => chunked::wav::open,
        Format::Aiff => chunked::aiff::open,
        Format::Au => chunked::au::open,
        Format::Caf => chunked::caf::open,
        Format::Flac => compressed::container::open_flac,
        Format::Ogg => compressed::container::open_ogg,
        Format::M4a => compressed::mp4::open,
        Format::WebM => compressed::matroska::open,
        _ => mpeg::open,
    }
}

/// Passes over any leading tags, and tells whether there was one.
pub fn skip_tags(input: &mut Input) -> Result<bool> {
    let mut tagged = false;
    while let Some(size) = tags::id3v2_len(input.head()) {
        input.skip(size)?;
        tagged = true;
    }
    Ok(tagged)
}

pub fn by_signature(head: &[u8]) -> Option<Format> {
    let at = |position: usize, magics: &[&[u8]]| signature::is_at(head, position, magics);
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
        } else {
            return None;
        },
    )
}

/// Finds MP3 or AAC, which have no signature, and goes to the first frame.
pub fn by_frames(input: &mut Input) -> Result<Option<Format>> {
    let Some((start, format)) = mpeg::find_start(input)? else {
        return Ok(None);
    };
    input.skip(start)?;
    Ok(Some(format))
}

/// Names audio in a format that is not read.
pub fn refuse_other_audio(head: &[u8]) -> Result<()> {
    let found = OTHER_AUDIO
        .iter()
        .find(|(magic, _)| head.starts_with(magic));
    found.map_or(Ok(()), |(_, what)| Err(Error::convert(what)))
}
