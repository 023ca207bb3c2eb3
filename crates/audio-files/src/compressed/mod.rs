//! Audio that comes in packets. Libraries decode it; delay, padding and damage are handled here.

pub(crate) mod adpcm;
pub(crate) mod caf_packets;
mod channel_order;
pub(crate) mod container;
mod decoder;
pub(crate) mod matroska;
pub(crate) mod mp4;
pub(crate) mod mpeg;
mod mpeg_header;
mod ogg_opus;
mod opus;
mod sbr;
pub(crate) mod tags;
mod vorbis;
mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};

use decoding::WarningKind;
use decoding::source::{BLOCK, Opened, Source};
use decoding::warning::Warnings;
use signals::wording::counted;
use signals::{Channel, Error, ReadOptions, Result, choice};
use symphonia::core::errors::Error as Fault;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use self::decoder::{Coding, Decoder};
use crate::limits::{self, MAX_PACKET_BYTES};

/// Damage is passed over until there is this much of it, and more than there is sound.
const TOLERATED_FAULTS: u64 = 16;

/// What comes next in a stream.
enum Step {
    /// A packet whose `trim_start` and `trim_end` count the samples to drop.
    Packet(Packet),
    /// The timestamps jump ahead after so many seconds.
    Pause(f64),
    /// Something was lost here.
    Damage,
    /// Another stream follows the last one.
    Restart(Coding),
    End {
        cut: bool,
    },
}

trait Demuxer: Send {
    fn next(&mut self) -> Result<Step>;

    /// The samples to drop at the start of the latest stream, beyond those that packets mark.
    fn delay(&self) -> u64 {
        0
    }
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

fn no_audio_track() -> Error {
    Error::unsupported("holds no audio track in a coding that is read")
}

fn false_index() -> Error {
    Error::malformed("is damaged: its index lists more audio than it holds")
}

fn warn_of_other_tracks(tracks: usize, warnings: &mut Warnings) {
    if tracks > 1 {
        warnings.add(
            WarningKind::Skipped,
            format!("holds {tracks} audio tracks; only the main one was read"),
        );
    }
}

fn check_packet_bytes(size: u64) -> Result<usize> {
    if size > MAX_PACKET_BYTES as u64 {
        return Err(limits::exceeded(format!(
            "a packet of {size} bytes is more than the limit of {MAX_PACKET_BYTES}"
        )));
    }
    Ok(size as usize)
}

fn packet_of(bytes: impl Into<Box<[u8]>>) -> Packet {
    Packet::new(0, Timestamp::ZERO, Duration::ZERO, bytes)
}

struct Decoding {
    demuxer: Box<dyn Demuxer>,
    /// None once the stream has ended.
    decoder: Option<Decoder>,
    rate: u32,
    channels: usize,
    /// The channels to give, or none to give them all.
    picks: Vec<usize>,
    /// The channels of the packets in the last block.
    block_channels: usize,
    /// The samples still to drop at the start.
    delay: u64,
    warned_of_upper_band: bool,
    stated_frames: Option<u64>,
    frames: u64,
    packets: u64,
    faults: u64,
    first_fault: u64,
}

fn open(
    demuxer: Box<dyn Demuxer>,
    coding: Coding,
    frames: Option<u64>,
    options: &ReadOptions,
) -> Result<Opened> {
    let decoder = Decoder::new(coding)?;
    let (rate, channels) = (decoder.rate, decoder.channels());
    let chosen = choice::of_audio(options, channels)?;
    let source = Decoding {
        delay: demuxer.delay(),
        demuxer,
        decoder: Some(decoder),
        rate,
        channels,
        picks: chosen.iter().map(Channel::index).collect(),
        block_channels: channels,
        warned_of_upper_band: false,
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
        let planes = decoder.decode(packet)?;
        let samples = planes[0].len() as u64;
        let end = samples.saturating_sub(packet.trim_end.get());
        let start = end.min(packet.trim_start.get().max(self.delay));
        self.delay = self.delay.saturating_sub(samples);
        let kept = start as usize..end as usize;
        let picks = &self.picks;
        let width = if picks.is_empty() {
            self.channels
        } else {
            picks.len()
        };
        let plane =
            |place: usize| &planes[picks.get(place).copied().unwrap_or(place)][kept.clone()];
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

    fn warn_of_upper_band(&mut self, warnings: &mut Warnings) {
        let dropped = self
            .decoder
            .as_ref()
            .is_some_and(|decoder| decoder.drops_upper_band);
        if dropped && !std::mem::replace(&mut self.warned_of_upper_band, true) {
            warnings.add(
                WarningKind::Skipped,
                format!(
                    "is HE-AAC, whose upper band is not decoded: it was read at {} Hz, half its rate, without the sound above {} Hz; to keep that, convert it with `ffmpeg -i FILE out.wav`",
                    self.rate,
                    self.rate / 2
                ),
            );
        }
    }

    fn restart(&mut self, coding: Coding) -> Result<()> {
        let decoder = Decoder::new(coding)?;
        let (rate, channels) = (decoder.rate, decoder.channels());
        if rate != self.rate || self.picks.iter().any(|&pick| pick >= channels) {
            return Err(Error::unsupported(format!(
                "joins recordings that differ: at {} it turns to {} at {rate} Hz; split it, or convert it with `ffmpeg -i FILE out.wav`",
                self.seconds(self.frames),
                counted(channels as u64, "channel"),
            )));
        }
        (self.decoder, self.channels, self.stated_frames) = (Some(decoder), channels, None);
        self.delay = self.demuxer.delay();
        Ok(())
    }

    fn end(&mut self, cut: bool, warnings: &mut Warnings) -> Result<()> {
        if let Some(decoder) = self.decoder.take().filter(|_| self.faults == 0) {
            decoder.retire();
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
                    self.warn_of_upper_band(warnings);
                }
                Step::Damage => self.note_fault()?,
                Step::Restart(coding) => {
                    self.restart(coding)?;
                    if !block.is_empty() && self.channels != self.block_channels {
                        break;
                    }
                }
                Step::Pause(at) => warnings.add(WarningKind::UnevenTime, format!("the recording pauses at {at:.2} s; pauses are left out, so later times are early")),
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
