//! Chooses the audio track of a Matroska file, and tells its coding.

use decoding::input::Endian;
use decoding::pcm::Encoding;
use signals::wording::quoted;
use signals::{Error, Result};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP2, CODEC_ID_MP3, CODEC_ID_VORBIS,
};

use super::elements::{XIPH, child, children, float, uint, unlace};
use crate::compressed::decoder::Coding;
use crate::compressed::{no_audio_track, opus};
use crate::limits;
use crate::pcm::Spec;

const TRACK_ENTRY: u32 = 0xae;
const NUMBER: u32 = 0xd7;
const TYPE: u32 = 0x83;
const IS_DEFAULT: u32 = 0x88;
const CODEC: u32 = 0x86;
const CODEC_PRIVATE: u32 = 0x63a2;
const CODEC_DELAY: u32 = 0x56aa;
const CONTENT_ENCODINGS: u32 = 0x6d80;
const AUDIO: u32 = 0xe1;
const RATE: u32 = 0xb5;
const CHANNELS: u32 = 0x9f;
const BITS: u32 = 0x6264;

const AUDIO_TYPE: u64 = 2;

#[derive(Default)]
pub(super) struct Track {
    pub number: u64,
    /// How many audio tracks the file has.
    pub among: usize,
    /// The samples to drop at the start.
    pub delay: u64,
    /// Whether the next packet only prepares the decoder, as the first of Vorbis does.
    pub priming: bool,
    rate: f64,
}

impl Track {
    /// The main audio track among `tracks`, the content of the element that lists them.
    pub fn choose(tracks: &[u8]) -> Result<(Self, Coding)> {
        let audio_entries = || {
            children(tracks)
                .filter(|&(id, entry)| id == TRACK_ENTRY && uint(entry, TYPE) == Some(AUDIO_TYPE))
                .map(|(_, entry)| entry)
        };
        let entry = audio_entries()
            .min_by_key(|entry| uint(entry, IS_DEFAULT) == Some(0))
            .ok_or_else(no_audio_track)?;
        if child(entry, CONTENT_ENCODINGS).is_some() {
            return Err(Error::convert("a packed or encrypted Matroska track"));
        }
        let audio = child(entry, AUDIO).unwrap_or_default();
        let mut track = Self {
            number: uint(entry, NUMBER).unwrap_or(0),
            among: audio_entries().count(),
            rate: float(audio, RATE).unwrap_or(8000.0),
            ..Self::default()
        };
        track.delay = track.samples_in(uint(entry, CODEC_DELAY).unwrap_or(0));
        let coding = track.coding(entry, audio)?;
        Ok((track, coding))
    }

    pub fn samples_in(&self, nanoseconds: u64) -> u64 {
        (nanoseconds as f64 * self.rate / 1e9).round() as u64
    }

    fn coding(&mut self, entry: &[u8], audio: &[u8]) -> Result<Coding> {
        let name = String::from_utf8_lossy(child(entry, CODEC).unwrap_or_default());
        let channels = limits::check_channels(uint(audio, CHANNELS).unwrap_or(1))?;
        let mut private = child(entry, CODEC_PRIVATE);
        let headers;
        let codec = match name.trim_end_matches('\0') {
            "A_OPUS" => {
                let params = opus::parameters(private.unwrap_or(&opus::plain_header(channels)));
                (self.rate, self.delay) = (opus::RATE.into(), opus::pre_skip(&params));
                return Ok(params.into());
            }
            "A_VORBIS" => {
                (self.delay, self.priming) = (0, true);
                // The decoders take the headers without the comments between them.
                headers = match private.and_then(|laced| unlace(XIPH, laced)).as_deref() {
                    Some(&[first, _, third]) => [first, third].concat(),
                    _ => return Err(Error::malformed("its Vorbis headers are damaged")),
                };
                private = Some(&headers);
                CODEC_ID_VORBIS
            }
            "A_FLAC" => {
                // The decoder takes the stream information without the signature and its header.
                private = private.and_then(|metadata| metadata.get(8..));
                CODEC_ID_FLAC
            }
            "A_ALAC" => CODEC_ID_ALAC,
            "A_AAC" => CODEC_ID_AAC,
            "A_MPEG/L2" => CODEC_ID_MP2,
            "A_MPEG/L3" => CODEC_ID_MP3,
            other => {
                let (encoding, endian) = pcm_encoding(other, uint(audio, BITS).unwrap_or(0))
                    .ok_or_else(|| {
                        Error::convert(&format!("audio in Matroska coding {}", quoted(other)))
                    })?;
                return Ok(Coding::Pcm(Spec {
                    encoding,
                    endian,
                    channels,
                    rate: self.rate,
                }));
            }
        };
        let mut params = AudioCodecParameters::new();
        params.for_codec(codec).with_sample_rate(self.rate as u32);
        params.extra_data = private.map(Box::from);
        // The other codings state their channels themselves.
        if channels <= 2 {
            params.with_channels(Channels::Discrete(channels as u16));
        }
        Ok(params.into())
    }
}

fn pcm_encoding(name: &str, bits: u64) -> Option<(Encoding, Endian)> {
    Some(match (name, bits) {
        ("A_PCM/INT/LIT" | "A_PCM/INT/BIG", 8) => (Encoding::U8, Endian::Little),
        ("A_PCM/INT/LIT", _) => (Encoding::signed(bits / 8)?, Endian::Little),
        ("A_PCM/INT/BIG", _) => (Encoding::signed(bits / 8)?, Endian::Big),
        ("A_PCM/FLOAT/IEEE", 32) => (Encoding::F32, Endian::Little),
        ("A_PCM/FLOAT/IEEE", 64) => (Encoding::F64, Endian::Little),
        _ => return None,
    })
}
