//! The containers that Symphonia takes apart: FLAC, Ogg and MPEG-4.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use decoding::input::{Endian, Input};
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{FlacReader, OggReader};

use super::decoder::Coding;
use super::{
    Demuxer, Step, channel_order, describe, false_index, guarded, no_audio_track, ogg_opus, opus,
    tags, trim,
};

/// Input in which the library may seek.
pub(super) struct Seekable(pub Input);

impl Read for Seekable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl MediaSource for Seekable {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.0.len())
    }
}

/// How to tell which samples of a packet are sound, and whether any were lost.
pub(super) enum Timing {
    /// Packets carry their place in the stream, and Ogg's their padding too.
    Stamped { expected: Option<i64> },
    /// Packets follow one another from minus the delay. Their durations are in ticks.
    Counted {
        position: i64,
        samples_a_tick: f64,
        end: Option<u64>,
    },
}

pub(super) struct Container {
    reader: Box<dyn FormatReader>,
    pub track: Track,
    pub params: AudioCodecParameters,
    pub timing: Timing,
    held: Option<Packet>,
    /// The bytes that no packet has used. An index that lists more than these is false.
    unused_bytes: u64,
    /// Whether bytes left at the end mean a cut, there being no other way to tell.
    all_bytes_are_packets: bool,
    /// Whether the writer left the channels as it was given them.
    stored_as_given: bool,
}

type Make<R> = fn(MediaSourceStream<'static>, FormatOptions) -> Result<R, Fault>;

impl Container {
    pub fn new<R: FormatReader + 'static>(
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
            stored_as_given: false,
        })
    }

    pub fn open(self, frames: Option<u64>, options: &ReadOptions) -> Result<Opened> {
        let coding = self.coding();
        super::open(Box::new(self), coding, frames, options)
    }

    fn coding(&self) -> Coding {
        let mut params = self.params.clone();
        if self.stored_as_given {
            channel_order::keep_as_stored(&mut params);
        }
        params.into()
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
                // The duration of the last lossy packet may leave out its padding.
                let samples = match self.params.codec {
                    CODEC_ID_AAC => 1024,
                    CODEC_ID_OPUS => opus::samples(&packet.data),
                    _ => (packet.dur.get() as f64 * *samples_a_tick).round() as u64,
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
    both.ok_or_else(no_audio_track)
}

impl Demuxer for Container {
    fn next(&mut self) -> Result<Step> {
        if let Some(packet) = self.held.take() {
            return Ok(Step::Packet(packet));
        }
        loop {
            return Ok(match guarded(|| self.reader.next_packet()) {
                Ok(Some(packet)) => {
                    let used = packet.data.len().max(1) as u64;
                    self.unused_bytes = self
                        .unused_bytes
                        .checked_sub(used)
                        .ok_or_else(false_index)?;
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
                    Step::Restart(self.coding())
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
    if ogg_opus::is_in(input.head()) {
        return ogg_opus::open(input, last_page, options);
    }
    let stored_as_given = channel_order::is_stored_as_given(input.head());
    // Given a file it can seek in, the library parses the end first, and gives up on damage there.
    let mut container = Container::new(
        OggReader::try_new,
        Box::new(ReadOnlySource::new(input)),
        len,
    )?;
    container.stored_as_given = stored_as_given;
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
