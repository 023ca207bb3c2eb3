//! Splits MP3 and ADTS streams into frames.
//!
//! Symphonia's own splitter ends a stream at a length estimated from the bit rate or stated by the
//! first of several joined files, takes tags for frames, and says nothing of a cut.

use decoding::Format;
use decoding::input::Input;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};
use symphonia::core::audio::layouts::{CHANNEL_LAYOUT_MONO, CHANNEL_LAYOUT_STEREO};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::packet::Packet;
use symphonia::core::units::Timestamp;

use super::decoder::Coding;
use super::mpeg_header::{Header, Stream, Summary};
use super::window::Window;
use super::{Demuxer, Step, tags, trim};

const WINDOW_BYTES: usize = 1 << 17;
/// Room for the frames that confirm a header.
const LOOK_AHEAD: usize = 1 << 15;

/// The header that `bytes` open with, if `count` like frames follow in a row, or fill `bytes`.
fn confirmed(bytes: &[u8], count: usize) -> Option<Header> {
    let first = Header::parse(bytes)?;
    let mut rest = bytes.get(first.len..)?;
    for seen in 1..count {
        if rest.is_empty() || rest.starts_with(b"TAG") {
            return (seen > 1 || count == 2).then_some(first);
        }
        let next = Header::parse(rest).filter(|next| next.stream == first.stream)?;
        rest = rest.get(next.len..).unwrap_or_default();
    }
    Some(first)
}

/// Where the first frame is, after any junk, and its format.
pub(crate) fn find_start(input: &mut Input) -> Result<Option<(u64, Format)>> {
    let bytes = input.bytes_at(0, WINDOW_BYTES)?;
    let last = if bytes.len() == WINDOW_BYTES {
        WINDOW_BYTES - 2 * LOOK_AHEAD
    } else {
        bytes.len()
    };
    Ok(memchr::memchr_iter(0xff, &bytes[..last]).find_map(|start| {
        // Raw samples of a steady tone can repeat a false header, so junk needs more proof.
        let padded = bytes[..start].iter().all(|&byte| byte == 0);
        let header = confirmed(&bytes[start..], if padded { 3 } else { 8 })?;
        Some((
            start as u64,
            if header.stream.codec == CODEC_ID_AAC {
                Format::Aac
            } else {
                Format::Mp3
            },
        ))
    }))
}

pub(crate) fn open(mut input: Input, options: &ReadOptions, _: &mut Warnings) -> Result<Opened> {
    let end = tags::start_of_trailing(&mut input)?;
    input.narrow(0, end);
    let opening = input.bytes_at(0, LOOK_AHEAD)?;
    let header = Header::parse(&opening)
        .ok_or_else(|| Error::malformed("its MPEG audio does not start with a frame"))?;
    let stream = header.stream;
    let frames = Summary::parse(&opening, stream).and_then(|summary| summary.frames(stream));
    let splitter = Splitter {
        window: Window::new(input),
        position: 0,
        stream,
        summary: Summary::default(),
        packets: 0,
    };
    super::open(Box::new(splitter), coding(stream)?, frames, options)
}

fn coding(stream: Stream) -> Result<Coding> {
    let channels = match stream.channels {
        1 => CHANNEL_LAYOUT_MONO,
        2 => CHANNEL_LAYOUT_STEREO,
        _ => return Err(Error::convert("AAC with more than two channels")),
    };
    let mut params = AudioCodecParameters::new();
    params
        .for_codec(stream.codec)
        .with_sample_rate(stream.rate)
        .with_channels(channels);
    Ok(params.into())
}

struct Splitter {
    window: Window,
    position: u64,
    stream: Stream,
    summary: Summary,
    /// Frames since the last summary.
    packets: u64,
}

impl Splitter {
    /// The bytes from the current position: [`LOOK_AHEAD`] or more, unless the file ends.
    fn ahead(&mut self) -> Result<&[u8]> {
        self.window.ahead(self.position, LOOK_AHEAD)
    }

    /// Moves to the next sure frame or the end, and tells whether more than tags and zeros lay between.
    fn resynchronise(&mut self) -> Result<bool> {
        let mut junk = false;
        loop {
            let bytes = self.ahead()?;
            if bytes.is_empty() || confirmed(bytes, 3).is_some() {
                return Ok(junk);
            }
            let tag =
                tags::id3v2_len(bytes).or((!junk && bytes.starts_with(b"TAG")).then_some(128));
            junk |= tag.is_none() && bytes[0] != 0;
            self.position += tag.unwrap_or(1);
        }
    }
}

impl Demuxer for Splitter {
    fn next(&mut self) -> Result<Step> {
        loop {
            let stream = self.stream;
            let complete = self
                .summary
                .packets
                .is_some_and(|stated| self.packets >= stated);
            let bytes = self.ahead()?;
            if bytes.is_empty() {
                return Ok(Step::End { cut: false });
            }
            let Some(header) = Header::parse(bytes).filter(|header| header.stream == stream) else {
                if let Some(other) = confirmed(bytes, 3) {
                    (self.stream, self.summary, self.packets) =
                        (other.stream, Summary::default(), 0);
                    return Ok(Step::Restart(coding(other.stream)?));
                }
                if self.resynchronise()? && !complete {
                    return Ok(Step::Damage);
                }
                continue;
            };
            let Some(frame) = bytes.get(..header.len) else {
                return Ok(Step::End { cut: true });
            };
            let summary = Summary::parse(frame, stream);
            let mut packet = Packet::new(
                0,
                Timestamp::ZERO,
                stream.samples.into(),
                &frame[header.skipped..],
            );
            self.position += header.len as u64;
            if let Some(summary) = summary {
                let joined = self.packets > 0;
                (self.summary, self.packets) = (summary, 0);
                if joined {
                    return Ok(Step::Restart(coding(stream)?));
                }
                continue;
            }
            // Frames past the stated count are sound that was added later, not padding.
            let end = self.summary.frames(stream).filter(|_| !complete);
            trim(
                &mut packet,
                (self.packets * stream.samples) as i64 - self.summary.delay as i64,
                stream.samples,
                end,
            );
            self.packets += 1;
            return Ok(Step::Packet(packet));
        }
    }
}
