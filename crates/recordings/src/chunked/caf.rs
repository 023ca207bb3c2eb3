//! Core Audio Format.

use super::chunks::{Chunk, Style};
use super::extent;
use crate::compressed::container;
use crate::input::{Endian, Input};
use crate::pcm::{Encoding, Spec};
use crate::source::Opened;
use crate::warning::Warnings;
use crate::{Error, ReadOptions, Result, limits};

const FLOAT_FLAG: u64 = 1;
const LITTLE_ENDIAN_FLAG: u64 = 2;

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let cut = || Error::malformed("the CAF header is damaged or cut short");
    let description: [u8; 32] = input.array_at(20)?.ok_or_else(cut)?;
    let [flags, frame_bytes, channels, bits] =
        [12, 16, 24, 28].map(|at| Endian::Big.uint(&description[at..at + 4]));
    let channels = limits::check_channels(channels)?;
    let encoding = match &description[8..12] {
        b"lpcm" if flags & FLOAT_FLAG == 0 => Encoding::signed(bits.div_ceil(8)),
        b"lpcm" => [Encoding::F32, Encoding::F64]
            .into_iter()
            .find(|float| float.width() as u64 * 8 == bits),
        b"alaw" => Some(Encoding::ALaw),
        b"ulaw" => Some(Encoding::MuLaw),
        _ => {
            // The library takes a byte of padding at the end for a cut.
            let end = end_of_chunks(&mut input)?;
            input.narrow(0, end);
            return container::open_caf(input, options);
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
        rate: f64::from_bits(Endian::Big.uint(&description[..8])),
    };
    if spec.frame_bytes() as u64 != frame_bytes {
        return Err(Error::convert(&format!(
            "samples of {bits} bits in frames of {frame_bytes} bytes"
        )));
    }
    let mut position = 8;
    let data = loop {
        let header: [u8; 12] = input
            .array_at(position)?
            .filter(|header| header[0] != 0)
            .ok_or_else(cut)?;
        let size = Endian::Big.uint(&header[4..]);
        if header.starts_with(b"data") {
            // A count of edits comes before the samples.
            break Chunk {
                id: *b"data",
                start: position + 16,
                size: size.saturating_sub(4),
            };
        }
        position = (position + 12).saturating_add(size);
    };
    // Unlike WAV's, the chunks that may follow have sizes of eight bytes.
    let followed = input
        .array_at::<8>(data.end())?
        .is_some_and(|next| next[..4].iter().all(u8::is_ascii_alphabetic) && next[4..] == [0; 4]);
    let len = if followed {
        data.size
    } else {
        extent::audio_bytes(
            &mut input,
            Style::Iff(Endian::Big),
            &data,
            frame_bytes,
            warnings,
        )?
    };
    input.narrow(data.start, len);
    spec.open(input, options)
}

fn end_of_chunks(input: &mut Input) -> Result<u64> {
    let mut end = 8;
    while let Some(header) = input.array_at::<12>(end)?.filter(|header| header[0] != 0) {
        end = (end + 12).saturating_add(Endian::Big.uint(&header[4..]));
    }
    Ok(end)
}
