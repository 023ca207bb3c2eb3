//! AIFF and AIFF-C.

use decoding::input::Endian::{Big, Little};
use decoding::input::Input;
use decoding::pcm::Encoding;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};

use super::chunks::Style;
use super::extent;
use crate::compressed::adpcm;
use crate::limits;
use crate::pcm::Spec;

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let style = Style::Iff(Big);
    let lacks = |id: &str| {
        Error::malformed(format!(
            "the AIFF file has no whole {id} chunk; it may be cut short"
        ))
    };
    let common = style
        .find(&mut input, b"COMM")?
        .ok_or_else(|| lacks("COMM"))?;
    // Only AIFF-C has the last four bytes, and the chunk may end the file.
    let is_aifc = input.head()[11] == b'C' && common.size >= 22;
    let header_len = if is_aifc { 22 } else { 18 };
    let header = input.bytes_at(common.start, header_len)?;
    if header.len() < header_len {
        return Err(lacks("COMM"));
    }
    let channels = limits::check_channels(Big.uint(&header[..2]))?;
    let (stated_frames, bits) = (Big.uint(&header[2..6]), Big.uint(&header[6..8]));
    let rate = Encoding::extended(
        u128::from(Big.uint(&header[8..10])) << 64 | u128::from(Big.uint(&header[10..18])),
    );
    let rate = limits::check_rate(rate)?;
    let coding = if is_aifc { &header[18..] } else { b"NONE" };

    let mut data = style
        .find(&mut input, b"SSND")?
        .ok_or_else(|| lacks("SSND"))?;
    let skipped = 8 + Big.uint(&input.bytes_at(data.start, 4)?);
    data.start += skipped;
    data.size = data.size.saturating_sub(skipped);

    let integer = || {
        Encoding::signed(bits.div_ceil(8)).ok_or_else(|| {
            Error::malformed(format!("the AIFF header states samples of {bits} bits"))
        })
    };
    let (encoding, endian) = match &coding.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (integer()?, Big),
        b"sowt" => (integer()?, Little),
        b"raw " => (Encoding::U8, Big),
        b"in24" => (Encoding::I24, Big),
        b"42ni" | b"42n1" => (Encoding::I24, Little),
        b"in32" => (Encoding::I32, Big),
        b"23ni" => (Encoding::I32, Little),
        b"fl32" => (Encoding::F32, Big),
        b"fl64" => (Encoding::F64, Big),
        b"alaw" => (Encoding::ALaw, Big),
        b"ulaw" => (Encoding::MuLaw, Big),
        b"ima4" => {
            let block_bytes = 34 * channels as u64;
            let len = extent::audio_bytes(&mut input, style, &data, block_bytes, warnings)?;
            input.narrow(data.start, len);
            return adpcm::Spec {
                kind: adpcm::Kind::QuickTime,
                channels,
                rate,
                block_bytes,
                frames: None,
            }
            .open(input, options);
        }
        _ => {
            return Err(Error::convert(&format!(
                "audio in AIFF coding \"{}\"",
                coding.escape_ascii()
            )));
        }
    };
    let spec = Spec {
        encoding,
        endian,
        channels,
        rate,
    };
    let frame_bytes = spec.frame_bytes() as u64;
    let mut len = extent::audio_bytes(&mut input, style, &data, frame_bytes, warnings)?;
    // Some writers count the byte that pads an odd size.
    if len == stated_frames * frame_bytes + 1 {
        len -= 1;
    }
    input.narrow(data.start, len);
    spec.open(input, options)
}
