//! Turns the packets of any coding into planes of samples.

use decoding::pcm::Layout;
use signals::{Error, Result};
use symphonia::core::audio::{Audio, GenericAudioBufferRef};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::packet::Packet;

use super::vorbis::{self, spare};
use super::{channel_order, describe, guarded, opus, sbr};
use crate::limits::{self, MAX_FRAME_SAMPLES};
use crate::pcm;

/// Every frame of HE-AAC has an upper band, so it is enough to look at the first few.
const FRAMES_EXAMINED_FOR_SBR: u32 = 8;

/// What a stream's packets hold.
pub(super) enum Coding {
    Compressed(Box<AudioCodecParameters>),
    Pcm(pcm::Spec),
}

impl From<AudioCodecParameters> for Coding {
    fn from(params: AudioCodecParameters) -> Self {
        Self::Compressed(Box::new(params))
    }
}

enum Engine {
    Symphonia(Box<dyn AudioDecoder>),
    Vorbis(Box<vorbis::Separate>),
    Opus(opus::Streams),
    Pcm(pcm::Spec),
}

impl Engine {
    fn new(params: &AudioCodecParameters) -> Result<Self> {
        check_frame_size(params)?;
        if params.codec == CODEC_ID_OPUS {
            return Ok(Self::Opus(opus::Streams::new(params)?));
        } else if let Some(decoder) = spare::take(params) {
            return Ok(Self::Symphonia(decoder));
        } else if params.codec == CODEC_ID_VORBIS
            && let Some(stream) =
                vorbis::Separate::if_needed(params.extra_data.as_deref().unwrap_or_default())?
        {
            return Ok(Self::Vorbis(Box::new(stream)));
        }
        symphonia_decoder(params)
            .map(Self::Symphonia)
            .map_err(|fault| match fault {
                Fault::Unsupported(_) if params.codec == CODEC_ID_AAC => {
                    Error::convert("AAC other than mono or stereo AAC-LC")
                }
                other => describe(other),
            })
    }

    fn rate_and_channels(&self) -> (f64, usize) {
        match self {
            Self::Symphonia(decoder) => {
                let params = decoder.codec_params();
                (params.sample_rate.unwrap_or(0).into(), channels_of(params))
            }
            Self::Vorbis(stream) => (stream.rate().into(), stream.channels()),
            Self::Opus(streams) => (opus::RATE.into(), streams.channels()),
            Self::Pcm(spec) => (spec.rate.round(), spec.channels),
        }
    }
}

pub(super) struct Decoder {
    engine: Engine,
    pub rate: u32,
    /// For each channel, the plane that holds it.
    order: Vec<usize>,
    planes: Vec<Vec<f32>>,
    frames_to_examine: u32,
    /// Whether the stream is HE-AAC, of which only the lower half of the band is decoded.
    pub drops_upper_band: bool,
}

impl Decoder {
    pub fn new(coding: Coding) -> Result<Self> {
        let (engine, params) = match coding {
            Coding::Compressed(params) => (Engine::new(&params)?, params),
            Coding::Pcm(spec) => (Engine::Pcm(spec), Box::default()),
        };
        let (rate, channels) = engine.rate_and_channels();
        let channels = limits::check_channels(channels as u64)?;
        Ok(Self {
            engine,
            rate: limits::check_rate(rate)? as u32,
            order: channel_order::planes(&params, channels),
            planes: vec![Vec::new(); channels],
            frames_to_examine: if params.codec == CODEC_ID_AAC {
                FRAMES_EXAMINED_FOR_SBR
            } else {
                0
            },
            drops_upper_band: false,
        })
    }

    pub fn channels(&self) -> usize {
        self.order.len()
    }

    /// The samples of each channel.
    pub fn decode(&mut self, packet: &Packet) -> Result<Vec<&[f32]>, Fault> {
        let order = self.order.iter();
        match &mut self.engine {
            Engine::Vorbis(stream) => stream.decode(packet, &mut self.planes)?,
            Engine::Opus(streams) => streams.decode(&packet.data, &mut self.planes)?,
            Engine::Pcm(spec) => decode_pcm(spec, &packet.data, &mut self.planes)?,
            Engine::Symphonia(decoder) => {
                if self.frames_to_examine > 0 && !self.drops_upper_band {
                    self.frames_to_examine -= 1;
                    self.drops_upper_band = sbr::is_present(&packet.data, decoder.codec_params());
                }
                let decoded = decoder.decode(packet)?;
                if decoded.num_planes() != order.len() {
                    return Err(Fault::DecodeError("the number of channels changes"));
                } else if let GenericAudioBufferRef::F32(buffer) = decoded {
                    return Ok(order.filter_map(|&plane| buffer.plane(plane)).collect());
                }
                decoded.copy_to_vecs_planar(&mut self.planes);
            }
        }
        Ok(order.map(|&plane| &self.planes[plane][..]).collect())
    }

    /// Ends a stream that had no fault, so that the next file may use the decoder.
    pub fn retire(self) {
        if let Engine::Symphonia(decoder) = self.engine {
            spare::keep(decoder);
        }
    }
}

fn decode_pcm(spec: &pcm::Spec, bytes: &[u8], planes: &mut [Vec<f32>]) -> Result<(), Fault> {
    if !bytes.len().is_multiple_of(spec.frame_bytes()) {
        return Err(Fault::DecodeError("a packet ends within a frame"));
    }
    let (zero, scale) = spec.encoding.audio_range();
    let mut moved = Vec::new();
    for (channel, plane) in planes.iter_mut().enumerate() {
        let layout = Layout {
            encoding: spec.encoding,
            endian: spec.endian,
            stride: spec.frame_bytes(),
            offset: channel * spec.encoding.width(),
            values: 1,
        };
        plane.clear();
        let scaled = |value: f64| (value as f32 - zero) * scale;
        spec.encoding
            .decode(layout.extract(bytes, &mut moved), plane, scaled);
    }
    Ok(())
}

fn channels_of(params: &AudioCodecParameters) -> usize {
    params
        .channels
        .as_ref()
        .map_or(0, |channels| channels.count())
}

pub(super) fn symphonia_decoder(
    params: &AudioCodecParameters,
) -> Result<Box<dyn AudioDecoder>, Fault> {
    let options = AudioDecoderOptions::default().gapless(false);
    guarded(|| symphonia::default::get_codecs().make_audio_decoder(params, &options))
}

fn check_frame_size(params: &AudioCodecParameters) -> Result<()> {
    let samples = params.max_frames_per_packet.unwrap_or(0);
    if samples > MAX_FRAME_SAMPLES as u64 {
        return Err(limits::exceeded(format!(
            "a frame of {samples} samples is more than the limit of {MAX_FRAME_SAMPLES}"
        )));
    }
    if channels_of(params) as u64 * samples > 64 * MAX_FRAME_SAMPLES as u64 {
        return Err(limits::exceeded(format!(
            "a frame holds more than the limit of 64 channels of {MAX_FRAME_SAMPLES} samples"
        )));
    }
    Ok(())
}
