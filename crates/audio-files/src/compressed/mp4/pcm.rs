//! Uncompressed audio in QuickTime and MPEG-4 files, as cameras and editors write it.
//!
//! Symphonia reads it one sample at a time, in one byte order and in two channels at most.

use std::ops::Range;

use decoding::input::Endian::{Big, Little};
use decoding::input::Input;
use decoding::pcm::Encoding;
use memchr::memmem;
use signals::{Error, Result};

use super::Track;
use super::boxes::{content, field};
use super::runs::Runs;
use crate::compressed::{Demuxer, Step, packet_of, trim};
use crate::limits;
use crate::pcm::Spec;

const PACKET_BYTES: u64 = 1 << 16;
const MAX_DESCRIPTION_BYTES: usize = 1024;

const FLOAT_FLAG: u64 = 1;
const BIG_ENDIAN_FLAG: u64 = 2;
const SIGNED_FLAG: u64 = 4;

/// What a track's sample description says, if its audio is uncompressed.
pub(super) fn spec(input: &mut Input, track: &Track) -> Result<Option<Spec>> {
    let description = &content(input, &track.tables, &[b"stsd"], MAX_DESCRIPTION_BYTES)?;
    let Some((name, entry)) = description.get(12..).and_then(<[u8]>::split_first_chunk) else {
        return Ok(None);
    };
    let (mut channels, mut bits) = (field(entry, 16, 2), field(entry, 18, 2));
    let mut rate = field(entry, 24, 4) as f64 / 65536.0;
    if field(entry, 8, 2) == 2 {
        rate = f64::from_bits(field(entry, 32, 8));
        (channels, bits) = (field(entry, 40, 4), field(entry, 48, 4));
    } else if let Some(at) = memmem::find(entry, b"srat") {
        rate = field(entry, at + 8, 4) as f64;
    } else if track.time_scale > 0xffff {
        // The field cannot hold high rates, so writers leave it empty, or cut or halve the rate.
        let ticks_a_frame = field(&content(input, &track.tables, &[b"stts"], 16)?, 12, 4);
        if ticks_a_frame == 1 || rate <= 1.0 || rate == (track.time_scale & 0xffff) as f64 {
            rate = track.time_scale as f64;
        }
    }
    let inner = |name: &[u8], at: usize| {
        memmem::find(entry, name).map_or(0, |start| field(entry, start + 4 + at, 1))
    };
    let order = |little: bool| if little { Little } else { Big };
    let float = |bits: u64| {
        [(32, Encoding::F32), (64, Encoding::F64)]
            .into_iter()
            .find_map(|(width, float)| (width == bits).then_some(float))
    };
    let (stated_order, iso_order) = (
        order(inner(b"enda", 1) == 1),
        order(inner(b"pcmC", 4) & 1 == 1),
    );
    let (encoding, endian) = match name {
        b"raw " if bits <= 8 => (Some(Encoding::U8), Big),
        b"raw " | b"twos" | b"NONE" => (Encoding::signed(bits / 8), Big),
        b"sowt" => (Encoding::signed(bits / 8), Little),
        b"in24" => (Some(Encoding::I24), stated_order),
        b"in32" => (Some(Encoding::I32), stated_order),
        b"fl32" => (Some(Encoding::F32), stated_order),
        b"fl64" => (Some(Encoding::F64), stated_order),
        b"alaw" => (Some(Encoding::ALaw), Big),
        b"ulaw" => (Some(Encoding::MuLaw), Big),
        b"ipcm" => (Encoding::signed(inner(b"pcmC", 5) / 8), iso_order),
        b"fpcm" => (float(inner(b"pcmC", 5)), iso_order),
        b"lpcm" => {
            let flags = field(entry, 52, 4);
            let encoding = match (flags & FLOAT_FLAG, flags & SIGNED_FLAG) {
                (0, 0) => Encoding::unsigned(bits / 8),
                (0, _) => Encoding::signed(bits / 8),
                _ => float(bits),
            };
            let is_packed = field(entry, 56, 4) * 8 == bits * channels;
            (
                encoding.filter(|_| is_packed),
                order(flags & BIG_ENDIAN_FLAG == 0),
            )
        }
        _ => return Ok(None),
    };
    if field(description, 4, 4) > 1 {
        return Err(Error::convert("a track that changes its sample format"));
    }
    Ok(Some(Spec {
        encoding: encoding.ok_or_else(|| {
            Error::convert(&format!(
                "samples of {bits} bits in coding \"{}\"",
                name.escape_ascii()
            ))
        })?,
        endian,
        channels: limits::check_channels(channels)?,
        rate: limits::check_rate(rate)?,
    }))
}

/// Cuts the runs of frames into packets.
pub(super) struct Packets {
    input: Input,
    runs: Runs,
    /// What is left of the current run.
    run: Range<u64>,
    frame_bytes: u64,
    /// The bytes that no packet has used. An index that lists more than these is false.
    unused_bytes: u64,
    position: i64,
    end: Option<u64>,
}

impl Packets {
    pub fn new(input: Input, runs: Runs, spec: &Spec, delay: u64, end: Option<u64>) -> Self {
        Self {
            unused_bytes: input.len(),
            input,
            runs,
            run: 0..0,
            frame_bytes: spec.frame_bytes() as u64,
            position: 0i64.saturating_sub_unsigned(delay),
            end,
        }
    }
}

impl Demuxer for Packets {
    fn next(&mut self) -> Result<Step> {
        while self.run.is_empty() {
            match self.runs.next(&mut self.input)? {
                Some(run) => self.run = run,
                None => {
                    return Ok(Step::End {
                        cut: self.runs.is_cut(),
                    });
                }
            }
        }
        let held = self
            .run
            .end
            .min(self.input.len())
            .saturating_sub(self.run.start);
        let frames = held.min(PACKET_BYTES) / self.frame_bytes;
        if frames == 0 {
            return Ok(Step::End { cut: true });
        }
        let size = frames * self.frame_bytes;
        self.unused_bytes = self
            .unused_bytes
            .checked_sub(size)
            .ok_or_else(super::false_index)?;
        let mut packet = packet_of(self.input.bytes_at(self.run.start, size as usize)?);
        self.run.start += size;
        trim(&mut packet, self.position, frames, self.end);
        self.position += frames as i64;
        Ok(Step::Packet(packet))
    }
}
