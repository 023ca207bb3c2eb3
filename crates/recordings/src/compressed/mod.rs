//! Compressed audio. Symphonia decodes it; delay, padding and damage are handled here.

pub(crate) mod adpcm;
mod code_books;
pub(crate) mod container;
mod mp4_edits;
pub(crate) mod mpeg;
mod mpeg_header;
mod spare;
pub(crate) mod tags;

use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::audio::{Audio, GenericAudioBufferRef};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as Fault;
use symphonia::core::packet::Packet;

use crate::error::counted;
use crate::limits::{self, MAX_FRAME_SAMPLES};
use crate::source::{BLOCK, Opened, Source};
use crate::warning::Warnings;
use crate::{Channel, Error, ReadOptions, Result, WarningKind, channel};

/// Damage is passed over until there is this much of it, and more than there is sound.
const TOLERATED_FAULTS: u64 = 16;

/// What comes next in a stream.
enum Step {
    /// A packet whose `trim_start` and `trim_end` count the samples to drop.
    Packet(Packet),
    /// Something was lost here.
    Damage,
    /// Another stream follows the last one.
    Restart(Box<AudioCodecParameters>),
    End {
        cut: bool,
    },
}

trait Demuxer: Send {
    fn next(&mut self) -> Result<Step>;
}

/// Runs library code on untrusted bytes. Its checks have holes, so a panic is one more fault.
fn guarded<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(Err(Fault::DecodeError("inconsistent data")))
}

fn describe(fault: Fault) -> Error {
    match fault {
        Fault::IoError(error) => error.into(),
        Fault::Unsupported(what) => Error::convert(&format!("a form of audio ({what})")),
        Fault::LimitError(what) => {
            limits::exceeded(format!("is past a limit of the decoder ({what})"))
        }
        Fault::DecodeError(what) => Error::malformed(format!("is damaged ({what})")),
        other => Error::malformed(format!("is damaged ({other})")),
    }
}

/// A decoder with the rate and the number of channels that it gives.
fn decoder_for(params: &AudioCodecParameters) -> Result<(Box<dyn AudioDecoder>, u32, usize)> {
    if let Some(samples) = params
        .max_frames_per_packet
        .filter(|&samples| samples > MAX_FRAME_SAMPLES as u64)
    {
        return Err(limits::exceeded(format!(
            "a frame of {samples} samples is more than the limit of {MAX_FRAME_SAMPLES}"
        )));
    }
    let channels_of = |params: &AudioCodecParameters| {
        limits::check_channels(params.channels.as_ref().map_or(0, |c| c.count()) as u64)
    };
    if params.channels.is_some()
        && channels_of(params)? as u64 * params.max_frames_per_packet.unwrap_or(0)
            > 64 * MAX_FRAME_SAMPLES as u64
    {
        return Err(limits::exceeded(format!(
            "a frame holds more than the limit of 64 channels of {MAX_FRAME_SAMPLES} samples"
        )));
    }
    let spare = spare::take(params);
    if params.codec == CODEC_ID_VORBIS && spare.is_none() {
        code_books::check(params.extra_data.as_deref().unwrap_or_default())?;
    }
    let options = AudioDecoderOptions::default().gapless(false);
    let decoder = spare
        .map_or_else(
            || guarded(|| symphonia::default::get_codecs().make_audio_decoder(params, &options)),
            Ok,
        )
        .map_err(|fault| match fault {
            Fault::Unsupported(_) if params.codec == CODEC_ID_OPUS => Error::convert("Opus audio"),
            Fault::Unsupported(_) if params.codec == CODEC_ID_AAC => {
                Error::convert("AAC other than mono or stereo AAC-LC")
            }
            other => describe(other),
        })?;
    let (rate, channels) = (
        decoder.codec_params().sample_rate.unwrap_or(0),
        channels_of(decoder.codec_params())?,
    );
    limits::check_rate(rate.into())?;
    Ok((decoder, rate, channels))
}

struct Decoding {
    demuxer: Box<dyn Demuxer>,
    /// None once the stream has ended.
    decoder: Option<Box<dyn AudioDecoder>>,
    rate: u32,
    channels: usize,
    /// The channels to give, or none to give them all.
    picks: Vec<usize>,
    /// The channels of the packets in the last block.
    block_channels: usize,
    planes: Vec<Vec<f32>>,
    stated_frames: Option<u64>,
    frames: u64,
    packets: u64,
    faults: u64,
    first_fault: u64,
}

fn open(
    demuxer: Box<dyn Demuxer>,
    params: &AudioCodecParameters,
    frames: Option<u64>,
    options: &ReadOptions,
) -> Result<Opened> {
    let (decoder, rate, channels) = decoder_for(params)?;
    let chosen = channel::of_audio(options, channels)?;
    let source = Decoding {
        demuxer,
        decoder: Some(decoder),
        rate,
        channels,
        picks: chosen.iter().map(Channel::index).collect(),
        block_channels: channels,
        planes: Vec::new(),
        stated_frames: frames,
        frames: 0,
        packets: 0,
        faults: 0,
        first_fault: 0,
    };
    Ok(Opened {
        rate: rate.into(),
        channels,
        chosen,
        frames,
        source: Box::new(source),
    })
}

impl Decoding {
    fn decode(&mut self, packet: &Packet, block: &mut Vec<f32>) -> Result<(), Fault> {
        let Some(decoder) = &mut self.decoder else {
            return Ok(());
        };
        let decoded = decoder.decode(packet)?;
        if decoded.num_planes() != self.channels {
            return Err(Fault::DecodeError("the number of channels changes"));
        }
        let end = decoded
            .frames()
            .saturating_sub(packet.trim_end.get() as usize);
        let kept = end.min(packet.trim_start.get() as usize)..end;
        if !matches!(decoded, GenericAudioBufferRef::F32(_)) {
            decoded.copy_to_vecs_planar(&mut self.planes);
        }
        let plane = |channel: usize| match &decoded {
            GenericAudioBufferRef::F32(buffer) => {
                &buffer.plane(channel).unwrap_or_default()[kept.clone()]
            }
            _ => &self.planes[channel][kept.clone()],
        };
        let picks = &self.picks;
        let width = if picks.is_empty() {
            self.channels
        } else {
            picks.len()
        };
        let plane = |place: usize| plane(picks.get(place).copied().unwrap_or(place));
        match width {
            1 => block.extend_from_slice(plane(0)),
            2 => block.extend(plane(0).iter().zip(plane(1)).flat_map(|(&a, &b)| [a, b])),
            _ => {
                let start = block.len();
                block.resize(start + kept.len() * width, 0.0);
                for place in 0..width {
                    let frames = block[start..].chunks_exact_mut(width);
                    frames
                        .zip(plane(place))
                        .for_each(|(frame, &sample)| frame[place] = sample);
                }
            }
        }
        self.block_channels = self.channels;
        self.frames += kept.len() as u64;
        self.packets += 1;
        Ok(())
    }

    fn seconds(&self, frames: u64) -> String {
        format!("{:.3} s", frames as f64 / f64::from(self.rate))
    }

    fn note_fault(&mut self) -> Result<()> {
        if self.faults == 0 {
            self.first_fault = self.frames;
        }
        self.faults += 1;
        if self.faults > TOLERATED_FAULTS.max(self.packets) {
            return Err(Error::malformed(format!(
                "is too damaged to read, from {} on",
                self.seconds(self.first_fault)
            )));
        }
        Ok(())
    }

    fn restart(&mut self, params: &AudioCodecParameters) -> Result<()> {
        let (decoder, rate, channels) = decoder_for(params)?;
        if rate != self.rate || self.picks.iter().any(|&pick| pick >= channels) {
            return Err(Error::unsupported(format!(
                "joins recordings that differ: at {} it turns to {} at {rate} Hz; split it, or convert it with `ffmpeg -i FILE out.wav`",
                self.seconds(self.frames),
                counted(channels as u64, "channel"),
            )));
        }
        (self.decoder, self.channels, self.stated_frames) = (Some(decoder), channels, None);
        Ok(())
    }

    fn end(&mut self, cut: bool, warnings: &mut Warnings) -> Result<()> {
        if let Some(decoder) = self.decoder.take().filter(|_| self.faults == 0) {
            spare::keep(decoder);
        }
        let short = self
            .stated_frames
            .filter(|&stated| self.frames < stated && self.faults == 0);
        if self.frames == 0 && (cut || short.is_some() || self.faults > 0) {
            return Err(Error::malformed(
                "is cut short or damaged before its first whole frame",
            ));
        }
        if self.faults > 0 {
            let (count, first) = (
                counted(self.faults, "damaged part"),
                self.seconds(self.first_fault),
            );
            warnings.add(
                WarningKind::Damaged,
                format!("left out {count}, starting at {first}"),
            );
        }
        if let Some(stated) = short {
            warnings.add(
                WarningKind::Truncated,
                format!(
                    "is cut short: it holds {} of the {stated} samples that its header states",
                    self.frames
                ),
            );
        } else if cut {
            warnings.add(
                WarningKind::Truncated,
                format!("is cut short after {}", self.seconds(self.frames)),
            );
        }
        Ok(())
    }
}

impl Source for Decoding {
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()> {
        while block.len() < BLOCK && self.decoder.is_some() {
            match self.demuxer.next()? {
                Step::Packet(packet) => {
                    if guarded(|| self.decode(&packet, block)).is_err() {
                        self.note_fault()?;
                    }
                }
                Step::Damage => self.note_fault()?,
                Step::Restart(params) => {
                    self.restart(&params)?;
                    if !block.is_empty() && self.channels != self.block_channels {
                        break;
                    }
                }
                Step::End { cut } => self.end(cut, warnings)?,
            }
        }
        Ok(())
    }

    fn decoded_channels(&self) -> Option<usize> {
        Some(self.block_channels)
    }
}

/// Marks for dropping the samples of a packet that lie outside `0..end`, if its first is at `position`.
fn trim(packet: &mut Packet, position: i64, samples: u64, end: Option<u64>) {
    let (position, samples) = (i128::from(position), i128::from(samples));
    let excess = end.map_or(0, |end| position + samples - i128::from(end));
    packet.trim_start = ((-position).clamp(0, samples) as u64).into();
    packet.trim_end = (excess.clamp(0, samples) as u64).into();
}
