//! The Opus header (RFC 7845), and the several streams that one packet may hold.

use decoding::input::Endian::Little;
use opus_pure::OpusDecoder;
use signals::{Error, Result};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::errors::Error as Fault;

use crate::limits;

/// Opus is decoded at this rate, whatever rate was recorded.
pub(super) const RATE: u32 = 48_000;
pub(super) const SIGNATURE: &[u8] = b"OpusHead";

const CHANNELS: usize = 9;
const PRE_SKIP: std::ops::Range<usize> = 10..12;
const INPUT_RATE: std::ops::Range<usize> = 12..16;
const GAIN: std::ops::Range<usize> = 16..18;
const FAMILY: usize = 18;
/// The entry of a channel that no stream feeds.
const SILENT: u8 = 255;

pub(super) fn parameters(header: &[u8]) -> AudioCodecParameters {
    let mut params = AudioCodecParameters::new();
    params
        .for_codec(CODEC_ID_OPUS)
        .with_extra_data(header.into());
    params
}

/// The header of a single stream, for containers that may store none.
pub(super) fn plain_header(channels: usize) -> Vec<u8> {
    [SIGNATURE, &[1, channels.min(255) as u8], &[0; 9]].concat()
}

/// Turns the big-endian header of an MPEG-4 file into the usual one.
pub(super) fn swap_header(header: &mut [u8]) {
    for field in [PRE_SKIP, INPUT_RATE, GAIN] {
        header.get_mut(field).unwrap_or_default().reverse();
    }
}

fn header(params: &AudioCodecParameters) -> &[u8] {
    params.extra_data.as_deref().unwrap_or_default()
}

/// The samples at the start that are the encoder's delay.
pub(super) fn pre_skip(params: &AudioCodecParameters) -> u64 {
    Little.uint(header(params).get(PRE_SKIP).unwrap_or_default())
}

/// Whether the channels stand for speakers, in the order of Vorbis.
pub(super) fn has_speakers(params: &AudioCodecParameters) -> bool {
    header(params).get(FAMILY) == Some(&1)
}

/// The samples that a packet decodes to, or 0 if it is damaged.
pub(super) fn samples(packet: &[u8]) -> u64 {
    opus_pure::packet::samples_48k(packet).unwrap_or(0) as u64
}

pub(super) struct Streams {
    decoders: Vec<OpusDecoder>,
    /// For each channel, which of the streams' channels it is.
    mapping: Vec<u8>,
    packet: Vec<u8>,
    decoded: Vec<f32>,
}

impl Streams {
    pub fn new(params: &AudioCodecParameters) -> Result<Self> {
        let damaged = || Error::malformed("its Opus header is damaged");
        let header = header(params);
        if !header.starts_with(SIGNATURE) || header.len() <= FAMILY {
            return Err(damaged());
        }
        let channels = limits::check_channels(header[CHANNELS].into())?;
        let (streams, pairs, mapping) = match header[FAMILY..] {
            [0, ..] if channels <= 2 => (1, channels as u8 - 1, &[0, 1][..channels]),
            [1 | 2 | 255, streams, pairs, ref mapping @ ..] => {
                (streams, pairs, mapping.get(..channels).ok_or_else(damaged)?)
            }
            [family @ 3..=254, ..] => {
                return Err(Error::convert(&format!(
                    "Opus with channel mapping family {family}"
                )));
            }
            _ => return Err(damaged()),
        };
        let coded = streams.checked_add(pairs).ok_or_else(damaged)?;
        let is_fed = |&entry: &u8| entry < coded || entry == SILENT;
        if streams == 0 || pairs > streams || !mapping.iter().all(is_fed) {
            return Err(damaged());
        }
        let decoders = (0..streams).map(|stream| {
            let width = if stream < pairs { 2 } else { 1 };
            let mut decoder = OpusDecoder::new(RATE as i32, width).map_err(|_| damaged())?;
            decoder.gain_q8 = (Little.uint(&header[GAIN]) as i16).into();
            Ok(decoder)
        });
        Ok(Self {
            decoders: decoders.collect::<Result<_>>()?,
            mapping: mapping.into(),
            packet: Vec::new(),
            decoded: Vec::new(),
        })
    }

    pub fn channels(&self) -> usize {
        self.mapping.len()
    }

    /// Fills a plane for each channel.
    pub fn decode(&mut self, mut bytes: &[u8], planes: &mut [Vec<f32>]) -> Result<(), Fault> {
        let damaged = || Fault::DecodeError("invalid Opus packet");
        let samples = samples(bytes) as usize;
        if samples == 0 {
            return Err(damaged());
        }
        planes.iter_mut().for_each(Vec::clear);
        let (last, mut first_channel) = (self.decoders.len() - 1, 0);
        for (stream, decoder) in self.decoders.iter_mut().enumerate() {
            let packet = if stream == last {
                bytes
            } else {
                bytes = take_delimited(bytes, &mut self.packet).ok_or_else(damaged)?;
                &self.packet
            };
            let width = decoder.channels();
            self.decoded.resize(samples * width, 0.0);
            if decoder.decode(packet, samples, &mut self.decoded).ok() != Some(samples) {
                return Err(damaged());
            }
            for (plane, &entry) in planes.iter_mut().zip(&self.mapping) {
                let side = usize::from(entry).wrapping_sub(first_channel);
                if side < width {
                    plane.extend(self.decoded[side..].iter().step_by(width));
                }
            }
            first_channel += width;
        }
        for plane in planes {
            plane.resize(samples, 0.0);
        }
        Ok(())
    }
}

/// Copies the packet that `bytes` open with, less the length that delimits it, and gives the rest.
///
/// Each stream but the last has such a length before its frames (RFC 6716, appendix B).
fn take_delimited<'a>(bytes: &'a [u8], packet: &mut Vec<u8>) -> Option<&'a [u8]> {
    fn byte(rest: &mut &[u8]) -> Option<usize> {
        rest.split_off_first().map(|&byte| byte.into())
    }
    fn length(rest: &mut &[u8]) -> Option<usize> {
        let first = byte(rest)?;
        Some(first + if first < 252 { 0 } else { 4 * byte(rest)? })
    }
    let mut rest = bytes;
    let mut content = 0;
    let (frames, varied) = match byte(&mut rest)? & 3 {
        0 => (1, false),
        1 => (2, false),
        2 => (2, true),
        _ => {
            let count = byte(&mut rest)?;
            let mut more_padding = count & 0x40 != 0;
            while more_padding {
                let padding = byte(&mut rest)?;
                content += padding.min(254);
                more_padding = padding == 255;
            }
            (count & 0x3f, count & 0x80 != 0)
        }
    };
    if varied {
        for _ in 1..frames {
            content += length(&mut rest)?;
        }
    }
    let opening = &bytes[..bytes.len() - rest.len()];
    content += length(&mut rest)? * if varied { 1 } else { frames };
    let (content, rest) = rest.split_at_checked(content)?;
    packet.clear();
    packet.extend_from_slice(opening);
    packet.extend_from_slice(content);
    Some(rest)
}
