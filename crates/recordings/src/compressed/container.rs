//! The containers that Symphonia takes apart: FLAC, Ogg, MPEG-4 and CAF.

use std::io::{self, Cursor, Read};

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{CafReader, FlacReader, IsoMp4Reader, OggReader};

use super::{Demuxer, Step, describe, guarded, mp4_edits, tags, trim};
use crate::input::{Endian, Input};
use crate::source::Opened;
use crate::warning::Warnings;
use crate::{Error, ReadOptions, Result, WarningKind};

impl MediaSource for Input {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len())
    }
}

/// How to tell which samples of a packet are sound, and whether any were lost.
enum Timing {
    /// Packets carry their place in the stream, and Ogg's their padding too.
    Stamped { expected: Option<i64> },
    /// Packets follow one another from minus the delay. Their durations are in ticks.
    Counted {
        position: i64,
        samples_a_tick: f64,
        end: Option<u64>,
    },
}

struct Container {
    reader: Box<dyn FormatReader>,
    track: Track,
    params: AudioCodecParameters,
    timing: Timing,
    held: Option<Packet>,
    /// The bytes that no packet has used. An index that lists more than these is false.
    unused_bytes: u64,
    /// Whether bytes left at the end mean a cut, there being no other way to tell.
    all_bytes_are_packets: bool,
}

type Make<R> = fn(MediaSourceStream<'static>, FormatOptions) -> Result<R, Fault>;

impl Container {
    fn new<R: FormatReader + 'static>(
        make: Make<R>,
        source: Box<dyn MediaSource>,
        len: u64,
    ) -> Result<Self> {
        let stream = MediaSourceStream::new(source, Default::default());
        let reader = guarded(|| make(stream, FormatOptions::default())).map_err(describe)?;
        let (track, params) = audio_track(&reader)?;
        let timing = Timing::Stamped { expected: None };
        Ok(Self {
            reader: Box::new(reader),
            track,
            params,
            timing,
            held: None,
            unused_bytes: len,
            all_bytes_are_packets: false,
        })
    }

    fn open(self, frames: Option<u64>, options: &ReadOptions) -> Result<Opened> {
        let params = self.params.clone();
        super::open(Box::new(self), &params, frames, options)
    }

    fn place(&mut self, mut packet: Packet) -> Step {
        match &mut self.timing {
            Timing::Stamped { expected } => {
                let (position, samples) = (packet.pts.get(), packet.block_dur().get());
                let lost = expected
                    .replace(position.saturating_add_unsigned(samples))
                    .is_some_and(|expected| position > expected);
                packet.trim_start = packet.trim_start.max(position.min(0).unsigned_abs().into());
                if lost {
                    self.held = Some(packet);
                    return Step::Damage;
                }
            }
            Timing::Counted {
                position,
                samples_a_tick,
                end,
            } => {
                // The duration of the last AAC packet may leave out its padding.
                let samples = if self.params.codec == CODEC_ID_AAC {
                    1024
                } else {
                    (packet.dur.get() as f64 * *samples_a_tick).round() as u64
                };
                trim(&mut packet, *position, samples, *end);
                *position = position.saturating_add_unsigned(samples);
            }
        }
        Step::Packet(packet)
    }
}

fn audio_track(reader: &dyn FormatReader) -> Result<(Track, AudioCodecParameters)> {
    let track = reader.default_track(TrackType::Audio);
    let both = track
        .and_then(|track| Some((track.clone(), track.codec_params.as_ref()?.audio()?.clone())));
    both.ok_or_else(|| Error::unsupported("holds no audio track in a coding that is read"))
}

impl Demuxer for Container {
    fn next(&mut self) -> Result<Step> {
        if let Some(packet) = self.held.take() {
            return Ok(Step::Packet(packet));
        }
        loop {
            return Ok(match guarded(|| self.reader.next_packet()) {
                Ok(Some(packet)) => {
                    let Some(unused) = self
                        .unused_bytes
                        .checked_sub(packet.data.len().max(1) as u64)
                    else {
                        return Err(Error::malformed(
                            "is damaged: its index lists more audio than it holds",
                        ));
                    };
                    self.unused_bytes = unused;
                    if packet.track_id != self.track.id {
                        continue;
                    }
                    self.place(packet)
                }
                Ok(None) => Step::End {
                    cut: self.all_bytes_are_packets && self.unused_bytes > 0,
                },
                Err(Fault::ResetRequired) => {
                    (self.track, self.params) = audio_track(&*self.reader)?;
                    self.timing = Timing::Stamped { expected: None };
                    Step::Restart(Box::new(self.params.clone()))
                }
                Err(Fault::IoError(error)) if error.raw_os_error().is_some() => {
                    return Err(error.into());
                }
                Err(_) => Step::End { cut: true },
            });
        }
    }
}

pub(crate) fn open_flac(
    mut input: Input,
    options: &ReadOptions,
    _: &mut Warnings,
) -> Result<Opened> {
    // Only the first block of metadata goes to the library, so a picture or a bad tag costs nothing.
    let cut = || Error::from(io::Error::from(io::ErrorKind::UnexpectedEof));
    let mut stream_info: [u8; 42] = input.array_at(0)?.ok_or_else(cut)?;
    stream_info[4] |= 0x80;
    let mut start = 4;
    loop {
        let [kind, size @ ..] = input.array_at::<4>(start)?.ok_or_else(cut)?;
        if kind == 0 && start > 4 {
            return Err(Error::malformed("is damaged: its FLAC metadata has no end"));
        }
        start += 4 + Endian::Big.uint(&size);
        if kind & 0x80 != 0 {
            break;
        }
    }
    let len = tags::start_of_trailing(&mut input)?.saturating_sub(start);
    if len == 0 {
        return Err(Error::no_samples());
    }
    input.narrow(start, len);
    let source = ReadOnlySource::new(Cursor::new(stream_info).chain(input));
    let mut container = Container::new(FlacReader::try_new, Box::new(source), len)?;
    let frames = container.track.num_frames;
    container.all_bytes_are_packets = frames.is_none();
    container.open(frames, options)
}

pub(crate) fn open_ogg(
    mut input: Input,
    options: &ReadOptions,
    _: &mut Warnings,
) -> Result<Opened> {
    let (len, last_page) = (input.len(), last_ogg_page(&mut input)?);
    // Given a file it can seek in, the library parses the end first, and gives up on damage there.
    let container = Container::new(
        OggReader::try_new,
        Box::new(ReadOnlySource::new(input)),
        len,
    )?;
    let Track {
        id,
        start_ts,
        delay,
        ..
    } = container.track;
    // A captured broadcast does not start at zero.
    let first = start_ts
        .get()
        .saturating_add(delay.unwrap_or(0).into())
        .max(0) as u64;
    let frames = last_page
        .filter(|&(stream, _)| stream == u64::from(id))
        .map(|(_, last)| last.saturating_sub(first));
    container.open(frames, options)
}

/// The stream that the file's last page closes, and the position at which it does.
fn last_ogg_page(input: &mut Input) -> Result<Option<(u64, u64)>> {
    const USUAL_PAGE_BYTES: u64 = 1 << 13;
    const MAX_PAGE_BYTES: u64 = 1 << 16;
    const LAST_PAGE_FLAG: u8 = 4;
    for span in [USUAL_PAGE_BYTES, MAX_PAGE_BYTES] {
        let tail = input.bytes_at(input.len().saturating_sub(span), span as usize)?;
        if let Some(at) = memchr::memmem::rfind(&tail, b"OggS\0") {
            let header = tail
                .get(at..at + 18)
                .filter(|header| header[5] & LAST_PAGE_FLAG != 0);
            return Ok(header.map(|header| {
                (
                    Endian::Little.uint(&header[14..]),
                    Endian::Little.uint(&header[6..14]),
                )
            }));
        }
    }
    Ok(None)
}

pub(crate) fn open_caf(input: Input, options: &ReadOptions) -> Result<Opened> {
    let len = input.len();
    let mut container = Container::new(CafReader::try_new, Box::new(input), len)?;
    let Track {
        num_frames, delay, ..
    } = container.track;
    // Only AAC's packets are padded, and writers of other codings miscount.
    let end = num_frames.filter(|_| container.params.codec == CODEC_ID_AAC);
    container.timing = Timing::Counted {
        position: -i64::from(delay.unwrap_or(0)),
        samples_a_tick: 1.0,
        end,
    };
    container.open(end, options)
}

pub(crate) fn open_mp4(
    mut input: Input,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let movie = mp4_edits::find_movie(&mut input)?;
    let all_edits = mp4_edits::read(&mut input, &movie)?;
    let len = input.len();
    // The library refuses a box that runs past the end, though the packets before the cut are whole.
    let stated_len = mp4_edits::stated_len(&mut input)?;
    input.claim_len(stated_len);
    let mut container = Container::new(IsoMp4Reader::try_new, Box::new(input), len)?;
    let track = &container.track;
    let edits = all_edits
        .into_iter()
        .find(|(id, _)| *id == u64::from(track.id))
        .unwrap_or_default()
        .1;
    if edits.spliced {
        warnings.add(
            WarningKind::Assumed,
            "its edit list joins several parts of the audio; all from the first part on was read",
        );
    }
    let tracks = container
        .reader
        .tracks()
        .iter()
        .filter(|track| track.track_type() == Some(TrackType::Audio))
        .count();
    if tracks > 1 {
        warnings.add(
            WarningKind::Skipped,
            format!("holds {tracks} audio tracks; only the main one was read"),
        );
    }
    let held = track
        .duration
        .filter(|_| !edits.fragmented)
        .map(|ticks| ticks.get().saturating_sub(edits.delay));
    // The packets' durations are exact where the edit list is rounded, so they win a near tie.
    let ticks = match (held, edits.length) {
        (Some(held), Some((length, slack))) if length.saturating_add(slack) < held => Some(length),
        _ => held,
    };
    // The header's 16-bit rate cannot hold high rates, so the decoder is asked.
    let (_, rate, _) = super::decoder_for(&container.params)?;
    let samples_a_tick = track.time_base.map_or(1.0, |base| {
        f64::from(rate) * f64::from(base.numer.get()) / f64::from(base.denom.get())
    });
    let samples = |ticks: u64| (ticks as f64 * samples_a_tick).round();
    let end = ticks.map(|ticks| samples(ticks) as u64);
    container.timing = Timing::Counted {
        position: -samples(edits.delay) as i64,
        samples_a_tick,
        end,
    };
    container.open(end, options)
}
