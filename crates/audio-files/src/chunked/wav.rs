//! WAV, with its variants RIFX, RF64, BW64 and Wave64.

use decoding::WarningKind;
use decoding::input::{Endian, Input};
use decoding::pcm::Encoding;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};

use super::chunks::Style;
use super::notes::WavNotes;
use super::triggered::{self, Restored};
use super::{extent, justification};
use crate::compressed::{adpcm, mpeg};
use crate::limits;
use crate::pcm::Spec;

const INTEGER: u64 = 1;
const MS_ADPCM: u64 = 2;
const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const IMA_ADPCM: u64 = 0x11;
const GSM: u64 = 0x31;
const MP2: u64 = 0x50;
const MP3: u64 = 0x55;
const EXTENSIBLE: u64 = 0xfffe;

/// The `fmt ` chunk.
struct Header {
    coding: u64,
    extensible: bool,
    channels: usize,
    rate: u64,
    bytes_a_second: u64,
    block_bytes: u64,
    bits: u64,
    valid_bits: u64,
}

impl Header {
    fn parse(bytes: &[u8], endian: Endian) -> Result<Self> {
        if bytes.len() < 16 {
            return Err(Error::malformed("the WAV header is cut short"));
        }
        let field = |at: usize, len: usize| {
            bytes
                .get(at..at + len)
                .map_or(0, |field| endian.uint(field))
        };
        let extensible = field(0, 2) == EXTENSIBLE;
        let bits = field(14, 2);
        // Writers of big-endian files differ on the width of the field that holds the coding.
        let sub_format = if field(24, 2) == 0 {
            field(24, 4)
        } else {
            field(24, 2)
        };
        Ok(Self {
            coding: if extensible { sub_format } else { field(0, 2) },
            extensible,
            channels: limits::check_channels(field(2, 2))?,
            rate: field(4, 4),
            bytes_a_second: field(8, 4),
            block_bytes: field(12, 2),
            bits,
            valid_bits: Some(field(18, 2))
                .filter(|valid| extensible && (1..bits).contains(valid))
                .unwrap_or(bits),
        })
    }

    /// The bytes that one sample takes. Three fields imply it, and any one may be wrong.
    fn width(&self) -> Result<u64> {
        let channels = self.channels as u64;
        let (by_bits, by_block) = (self.bits.div_ceil(8), self.block_bytes / channels);
        let block_agrees_with_rate = self.bytes_a_second == self.rate * self.block_bytes;
        if by_block * channels != self.block_bytes || by_block == by_bits || by_block == 0 {
            Ok(by_bits)
        } else if by_bits == 0 || by_bits == 3 && by_block == 4 {
            Ok(by_block)
        } else if !block_agrees_with_rate || self.block_bytes == by_bits {
            Ok(by_bits)
        } else {
            Err(Error::malformed(format!(
                "the WAV header contradicts itself: {channels} × {} bits do not make a frame of {} bytes",
                self.bits, self.block_bytes
            )))
        }
    }

    fn encoding(&self) -> Result<Encoding> {
        let encoding = match self.coding {
            INTEGER if self.width()? == 1 => Some(Encoding::U8),
            INTEGER => Encoding::signed(self.width()?),
            FLOAT if self.width()? == 4 => Some(Encoding::F32),
            FLOAT => (self.width()? == 8).then_some(Encoding::F64),
            A_LAW => Some(Encoding::ALaw),
            MU_LAW => Some(Encoding::MuLaw),
            GSM => return Err(Error::convert("GSM audio")),
            other => return Err(Error::convert(&format!("audio in WAV coding {other:#06x}"))),
        };
        encoding.ok_or_else(|| {
            Error::malformed(format!(
                "the WAV header states samples of {} bits",
                self.bits
            ))
        })
    }
}

/// The samples that the `fmt ` chunk of a stream describes, where the data cannot be looked at first.
pub fn stream_spec(format: &[u8], endian: Endian) -> Result<Spec> {
    let header = Header::parse(format, endian)?;
    if matches!(header.coding, MS_ADPCM | IMA_ADPCM | MP2 | MP3) {
        return Err(Error::unsupported(
            "is compressed WAV; read it as a file, or pipe it through `ffmpeg -i - -f wav -`",
        ));
    }
    let encoding = match header.encoding()? {
        Encoding::I32 if !header.extensible && (8..32).contains(&header.bits) => Encoding::I32Low {
            unused: 32 - header.bits as u32,
        },
        encoding => encoding,
    };
    Ok(Spec {
        encoding,
        endian,
        channels: header.channels,
        rate: limits::check_rate(header.rate as f64)?,
    })
}

pub(crate) fn open(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let (style, endian) = match &input.head()[..4] {
        b"riff" => (Style::Wave64, Endian::Little),
        b"RIFX" => (Style::Iff(Endian::Big), Endian::Big),
        _ => (Style::Iff(Endian::Little), Endian::Little),
    };
    let lacks = |id: &str| {
        Error::malformed(format!(
            "the WAV file has no {id} chunk; it may be cut short"
        ))
    };
    let format = style
        .find(&mut input, b"fmt ")?
        .ok_or_else(|| lacks("fmt"))?;
    let header = Header::parse(&input.bytes_at(format.start, 40)?, endian)?;
    let rate = limits::check_rate(header.rate as f64)?;
    let mut data = style
        .find(&mut input, b"data")?
        .ok_or_else(|| lacks("data"))?;
    if matches!(&input.head()[..4], b"RF64" | b"BW64")
        && data.size == u64::from(u32::MAX)
        && let Some(sizes) = style.find(&mut input, b"ds64")?
    {
        data.size = endian.uint(&input.bytes_at(sizes.start + 8, 8)?);
    }
    let is_triggered =
        triggered::is_stated_in(&input.head()[..input.head().len().min(data.start as usize)]);
    if &input.head()[..4] == b"RIFF" {
        warn_of_time_expansion(&mut input, rate, warnings);
    }
    let mut narrow_to_audio = |input: &mut Input, unit: u64| -> Result<()> {
        let len = extent::audio_bytes(input, style, &data, unit.max(1), warnings)?;
        input.narrow(data.start, len);
        Ok(())
    };
    match header.coding {
        MS_ADPCM | IMA_ADPCM => {
            let stated = match style.find(&mut input, b"fact")? {
                Some(fact) => Some(endian.uint(&input.bytes_at(fact.start, 4)?)),
                None => None,
            };
            narrow_to_audio(&mut input, header.block_bytes)?;
            if header.bits != 4 {
                return Err(Error::convert(&format!("{}-bit ADPCM audio", header.bits)));
            }
            let kind = if header.coding == MS_ADPCM {
                adpcm::Kind::Microsoft
            } else {
                adpcm::Kind::Ima
            };
            let spec = adpcm::Spec {
                kind,
                channels: header.channels,
                rate,
                block_bytes: header.block_bytes,
                frames: stated,
            };
            spec.open(input, options)
        }
        MP2 | MP3 => {
            narrow_to_audio(&mut input, 1)?;
            mpeg::open(input, options, warnings)
        }
        _ => {
            let mut spec = Spec {
                encoding: header.encoding()?,
                endian,
                channels: header.channels,
                rate,
            };
            narrow_to_audio(&mut input, spec.frame_bytes() as u64)?;
            if is_triggered && spec.encoding == Encoding::I16 && spec.channels == 1 {
                let (restored, len) = Restored::new(input, data.start)?;
                return spec.open_bytes(len, restored, options);
            }
            if spec.encoding == Encoding::I32 && (8..32).contains(&header.valid_bits) {
                spec.encoding = justification::detect(
                    &mut input,
                    endian,
                    header.valid_bits as u32,
                    header.extensible,
                    warnings,
                )?;
            }
            spec.open(input, options)
        }
    }
}

/// A bat detector may slow its recordings down, and says so in GUANO.
fn warn_of_time_expansion(input: &mut Input, rate: f64, warnings: &mut Warnings) {
    let notes = WavNotes::read(input).unwrap_or_default();
    let factor = notes.guano("TE").and_then(|text| text.parse::<f64>().ok());
    if let Some(factor) = factor.filter(|&factor| factor > 1.0) {
        let message = format!(
            "is slowed down {factor} times, so its times are that much longer and its frequencies lower than they were; it is read as it plays, at {rate} Hz"
        );
        warnings.add(WarningKind::Assumed, message);
    }
}
