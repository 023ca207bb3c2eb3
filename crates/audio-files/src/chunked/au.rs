//! Sun and NeXT audio.

use decoding::input::{Endian, Input};
use decoding::pcm::Encoding;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};

use super::chunks::{Chunk, Style};
use super::extent;
use crate::limits;
use crate::pcm::Spec;

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let header: [u8; 24] = input
        .array_at(0)?
        .ok_or_else(|| Error::malformed("the AU header is cut short"))?;
    let endian = if header[0] == b'.' {
        Endian::Big
    } else {
        Endian::Little
    };
    let [start, size, coding, rate, channels] =
        [4, 8, 12, 16, 20].map(|at| endian.uint(&header[at..at + 4]));
    let encoding = match coding {
        1 => Encoding::MuLaw,
        2 => Encoding::I8,
        3 => Encoding::I16,
        4 => Encoding::I24,
        5 => Encoding::I32,
        6 => Encoding::F32,
        7 => Encoding::F64,
        27 => Encoding::ALaw,
        other => return Err(Error::convert(&format!("audio in AU coding {other}"))),
    };
    let spec = Spec {
        encoding,
        endian,
        channels: limits::check_channels(channels)?,
        rate: rate as f64,
    };
    let data = Chunk {
        id: *b"data",
        start: start.max(24),
        size,
    };
    let len = extent::audio_bytes(
        &mut input,
        Style::Iff(endian),
        &data,
        spec.frame_bytes() as u64,
        warnings,
    )?;
    input.narrow(data.start, len);
    spec.open(input, options)
}
