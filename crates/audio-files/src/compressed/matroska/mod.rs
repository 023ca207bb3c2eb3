//! WebM and Matroska, read from front to back.
//!
//! Browsers write no sizes, duration or index, so none is needed: the elements that hold the blocks
//! are simply entered, and all others are stepped over.

mod clock;
mod elements;
mod track;

use std::collections::VecDeque;

use decoding::input::Endian::Big;
use decoding::input::Input;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::{Error, ReadOptions, Result};
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;

use self::clock::Clock;
use self::elements::{Header, MAX_HEADER_BYTES};
use self::track::Track;
use super::decoder::Coding;
use super::window::Window;
use super::{Demuxer, Step, check_packet_bytes, packet_of, warn_of_other_tracks};

const SEGMENT: u32 = 0x1853_8067;
const INFO: u32 = 0x1549_a966;
const CLUSTER_TIME: u32 = 0xe7;
const TRACKS: u32 = 0x1654_ae6b;
const CLUSTER: u32 = 0x1f43_b675;
const SIMPLE_BLOCK: u32 = 0xa3;
const BLOCK_GROUP: u32 = 0xa0;
const BLOCK: u32 = 0xa1;
const DISCARD_PADDING: u32 = 0x75a2;

/// The other elements that may lie between blocks. Any id besides these is a sign of damage.
const PASSED_OVER: &[u32] = &[
    0x1a45_dfa3, // the file's header
    0x114d_9b74, // the index of elements
    0x1c53_bb6b, // the index of times
    0x1941_a469, // attachments
    0x1043_a770, // chapters
    0x1254_c367, // tags
    0xec,        // padding
    0xbf,        // a checksum
    0xa7,        // a cluster's position
    0xab,        // the size of the cluster before
    0x5854,      // silent tracks
];

pub(crate) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let mut blocks = Blocks {
        window: Window::new(input),
        position: 0,
        stated_end: 0,
        track: Track::default(),
        clock: Clock::default(),
        steps: VecDeque::new(),
    };
    let Step::Restart(coding) = blocks.next()? else {
        return Err(Error::malformed(
            "is damaged or cut short before the list of its tracks",
        ));
    };
    warn_of_other_tracks(blocks.track.among, warnings);
    super::open(Box::new(blocks), coding, None, options)
}

struct Blocks {
    window: Window,
    position: u64,
    /// How far the elements that were entered say they reach.
    stated_end: u64,
    track: Track,
    clock: Clock,
    steps: VecDeque<Step>,
}

impl Demuxer for Blocks {
    fn next(&mut self) -> Result<Step> {
        loop {
            if let Some(step) = self.steps.pop_front() {
                return Ok(step);
            }
            self.read_element()?;
        }
    }

    fn delay(&self) -> u64 {
        self.track.delay
    }
}

impl Blocks {
    fn read_element(&mut self) -> Result<()> {
        let Some(header) = Header::parse(self.window.at(self.position, MAX_HEADER_BYTES)?) else {
            return self.resynchronise();
        };
        let start = self.position + header.len as u64;
        if matches!(header.id, SEGMENT | CLUSTER) {
            self.stated_end = self.stated_end.max(start + header.size.unwrap_or(0));
            self.position = start;
            return Ok(());
        }
        let Some(size) = header.size.filter(|size| start + size <= self.window.len()) else {
            return self.resynchronise();
        };
        match header.id {
            TRACKS => {
                let (track, coding) = Track::choose(self.content(start, size)?)?;
                self.track = track;
                self.clock.restart(
                    matches!(&coding, Coding::Compressed(params) if params.codec == CODEC_ID_OPUS),
                );
                self.steps.push_back(Step::Restart(coding));
            }
            INFO => self
                .clock
                .read_unit(self.window.at(start, size.min(1024) as usize)?),
            CLUSTER_TIME => {
                self.clock.cluster = Big.uint(self.window.at(start, size.min(8) as usize)?)
            }
            SIMPLE_BLOCK => self.read_block(start, size, 0)?,
            BLOCK_GROUP => self.read_group(start, start + size)?,
            id if PASSED_OVER.contains(&id) => {}
            _ => return self.resynchronise(),
        }
        self.position = start + size;
        Ok(())
    }

    fn content(&mut self, start: u64, size: u64) -> Result<&[u8]> {
        self.window.at(start, check_packet_bytes(size)?)
    }

    /// Reads a block with the padding that is stated beside it. Video is not loaded.
    fn read_group(&mut self, mut position: u64, end: u64) -> Result<()> {
        let (mut block, mut padding) = (None, 0);
        while position < end
            && let Some(header) = Header::parse(self.window.at(position, MAX_HEADER_BYTES)?)
        {
            let (start, size) = (position + header.len as u64, header.size.unwrap_or(0));
            position = start + size;
            match header.id {
                BLOCK if position <= end => block = Some((start, size)),
                DISCARD_PADDING if (1..=8).contains(&size) => {
                    let unused = 64 - 8 * size;
                    padding = (Big.uint(self.content(start, size)?) << unused) as i64 >> unused;
                }
                _ => {}
            }
        }
        match block {
            Some((start, size)) => self.read_block(start, size, padding)?,
            None => self.steps.push_back(Step::Damage),
        }
        Ok(())
    }

    /// Queues a block's frames. `padding` is in nanoseconds, at the end or, if negative, the start.
    fn read_block(&mut self, start: u64, size: u64, padding: i64) -> Result<()> {
        if elements::track_of(self.window.at(start, 8)?) != Some(self.track.number) {
            return Ok(());
        }
        let Some(frames) = elements::frames(self.content(start, size)?) else {
            self.steps.push_back(Step::Damage);
            return Ok(());
        };
        let sound = frames.into_iter().filter(|frame| !frame.is_empty());
        let mut packets: Vec<_> = sound.map(packet_of).collect();
        let pause = self
            .clock
            .pause_before(self.window.at(start, 10)?, packets.len());
        self.steps.extend(pause.map(Step::Pause));
        let samples = self.track.samples_in(padding.unsigned_abs()).into();
        match &mut packets[..] {
            [first, ..] if std::mem::take(&mut self.track.priming) => {
                first.trim_start = u64::MAX.into();
            }
            [first, ..] if padding < 0 => first.trim_start = samples,
            [.., last] => last.trim_end = samples,
            [] => {}
        }
        self.steps.extend(packets.into_iter().map(Step::Packet));
        Ok(())
    }

    /// Goes on at the next cluster, or ends.
    fn resynchronise(&mut self) -> Result<()> {
        let from = self.position;
        let step = match self.window.find(from + 1, &CLUSTER.to_be_bytes())? {
            Some(cluster) => {
                self.position = cluster;
                Step::Damage
            }
            None => {
                let only_zeros = self.window.ahead(from, 256)?.iter().all(|&byte| byte == 0);
                let tagged = self.window.at(from, 3)? == b"TAG";
                Step::End {
                    cut: from < self.stated_end || !(only_zeros || tagged),
                }
            }
        };
        self.steps.push_back(step);
        Ok(())
    }
}
