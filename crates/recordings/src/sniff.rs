//! Tells a file's format from its content, asking both families in the order of their certainty.

use audio_files::sniff as audio;
use decoding::input::Input;
use decoding::{Format, signature};
use sensor_files::sniff as sensor;
use signals::{Error, Result};

/// The format of `input`, which is left at the first byte after any leading tags.
pub(crate) fn format(input: &mut Input) -> Result<Format> {
    signature::refuse_empty(input.head())?;
    let tagged = audio::skip_tags(input)?;
    let head = input.head();
    if let Some(format) = audio::by_signature(head).or_else(|| sensor::by_signature(head)) {
        return Ok(format);
    }
    signature::refuse_mistaken(head)?;
    audio::refuse_other_audio(head)?;
    if !tagged && sensor::is_table(head)? {
        return Ok(Format::Table);
    } else if let Some(format) = audio::by_frames(input)? {
        return Ok(format);
    }
    sensor::refuse_matlab_4(input.head())?;
    Err(Error::unsupported(
        "is not a recording in a known format (WAV, AIFF, AU, CAF, FLAC, Ogg, WebM, MP3, M4A, MOV, AAC, a text table, .npy, .mat or .tdms)",
    ))
}
