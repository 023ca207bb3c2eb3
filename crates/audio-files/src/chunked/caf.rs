//! Core Audio Format.

use decoding::input::{Endian, Input};
use decoding::pcm::Encoding;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};

use super::chunks::{Chunk, Style};
use super::extent;
use crate::compressed::{adpcm, caf_packets};
use crate::limits;
use crate::pcm::Spec;

const FLOAT_FLAG: u64 = 1;
const LITTLE_ENDIAN_FLAG: u64 = 2;
const MAX_CHUNKS: usize = 1 << 16;
const MAX_COOKIE_BYTES: u64 = 1 << 12;

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let cut = || Error::malformed("the CAF header is damaged or cut short");
    let description: [u8; 32] = input.array_at(20)?.ok_or_else(cut)?;
    let [flags, packet_bytes, packet_frames, channels, bits] =
        [12, 16, 20, 24, 28].map(|at| Endian::Big.uint(&description[at..at + 4]));
    let channels = limits::check_channels(channels)?;
    let rate = f64::from_bits(Endian::Big.uint(&description[..8]));
    let mut data = find(&mut input, b"data")?.ok_or_else(cut)?;
    // A count of edits comes before the samples.
    (data.start, data.size) = (data.start + 4, data.size.saturating_sub(4));
    let coding = [8, 9, 10, 11].map(|at| description[at]);
    let encoding = match &coding {
        b"lpcm" if flags & FLOAT_FLAG == 0 => Encoding::signed(bits.div_ceil(8)),
        b"lpcm" => [Encoding::F32, Encoding::F64]
            .into_iter()
            .find(|float| float.width() as u64 * 8 == bits),
        b"alaw" => Some(Encoding::ALaw),
        b"ulaw" => Some(Encoding::MuLaw),
        b"ima4" => {
            let block_bytes = 34 * channels as u64;
            narrow_to_audio(&mut input, &data, block_bytes, warnings)?;
            let spec = adpcm::Spec {
                kind: adpcm::Kind::QuickTime,
                channels,
                rate,
                block_bytes,
                frames: None,
            };
            return spec.open(input, options);
        }
        _ => {
            let cookie = match find(&mut input, b"kuki")? {
                Some(chunk) => {
                    input.bytes_at(chunk.start, chunk.size.min(MAX_COOKIE_BYTES) as usize)?
                }
                None => Vec::new(),
            };
            let spec = caf_packets::Spec {
                coding,
                rate,
                channels,
                has_speakers: find(&mut input, b"chan")?.is_some(),
                packet_bytes,
                packet_frames,
                cookie,
                table: find(&mut input, b"pakt")?.map(|table| table.start..table.end()),
                data: data.start..if data.size >> 63 == 1 {
                    input.len()
                } else {
                    data.end()
                },
            };
            return spec.open(input, options);
        }
    };
    let spec = Spec {
        encoding: encoding.ok_or_else(cut)?,
        endian: if flags & LITTLE_ENDIAN_FLAG == 0 {
            Endian::Big
        } else {
            Endian::Little
        },
        channels,
        rate,
    };
    if spec.frame_bytes() as u64 != packet_bytes {
        return Err(Error::convert(&format!(
            "samples of {bits} bits in frames of {packet_bytes} bytes"
        )));
    }
    narrow_to_audio(&mut input, &data, packet_bytes, warnings)?;
    spec.open(input, options)
}

fn find(input: &mut Input, id: &[u8; 4]) -> Result<Option<Chunk>> {
    let mut position = 8;
    for _ in 0..MAX_CHUNKS {
        let Some(header) = input
            .array_at::<12>(position)?
            .filter(|header| header[0] != 0)
        else {
            break;
        };
        let chunk = Chunk {
            id: *id,
            start: position + 12,
            size: Endian::Big.uint(&header[4..]),
        };
        if header.starts_with(id) {
            return Ok(Some(chunk));
        }
        position = chunk.end();
    }
    Ok(None)
}

fn narrow_to_audio(
    input: &mut Input,
    data: &Chunk,
    unit: u64,
    warnings: &mut Warnings,
) -> Result<()> {
    // Unlike WAV's, the chunks that may follow have sizes of eight bytes.
    let followed = input
        .array_at::<8>(data.end())?
        .is_some_and(|next| next[..4].iter().all(u8::is_ascii_alphabetic) && next[4..] == [0; 4]);
    let len = if followed {
        data.size
    } else {
        extent::audio_bytes(input, Style::Iff(Endian::Big), data, unit, warnings)?
    };
    input.narrow(data.start, len);
    Ok(())
}
