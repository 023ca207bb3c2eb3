//! Finds where the frames of an uncompressed track lie: in the index's chunks, then in fragments.

use std::ops::Range;

use decoding::input::Input;
use signals::{Error, Result};

use super::Track;
use super::boxes::{self, content, field, find};
use crate::compressed::window::Window;

/// The rows of a box that is a table, read as they are needed.
struct Table {
    window: Window,
    rows: Range<u64>,
    width: usize,
}

impl Table {
    fn new(input: &Input, content: Range<u64>, width: usize) -> Result<Self> {
        let mut window = Window::new(input.clone());
        let count = field(window.at(content.start, 8)?, 4, 4);
        let start = content.start + 8;
        let end = (start + count * width as u64)
            .min(content.end)
            .min(input.len());
        Ok(Self {
            window,
            rows: start..end,
            width,
        })
    }

    /// The number of `len` bytes at `at` in the next row.
    fn peek(&mut self, at: usize, len: usize) -> Result<Option<u64>> {
        if self.rows.is_empty() {
            return Ok(None);
        }
        Ok(Some(field(
            self.window.at(self.rows.start, self.width)?,
            at,
            len,
        )))
    }

    fn advance(&mut self) {
        self.rows.start += self.width as u64;
    }
}

pub(super) struct Runs {
    track_id: u64,
    frame_bytes: u64,
    offsets: Table,
    /// The first chunk of each stretch of equal chunks, and the frames in them.
    stretches: Table,
    chunk: u64,
    chunk_frames: u64,
    /// The frames that the index lists.
    pub indexed_frames: u64,
    /// What is left of the file, the current fragment and the track's part of that.
    file: Range<u64>,
    fragment: Range<u64>,
    part: Range<u64>,
    fragment_start: u64,
    /// The position that the part's offsets count from, and the end of its last run.
    base: u64,
    run_end: u64,
    /// Whether another track's samples come first in the fragment. Their end is not worked out.
    follows_other_track: bool,
    sample_bytes: u64,
    default_sample_bytes: u64,
}

impl Runs {
    pub fn new(
        input: &mut Input,
        movie: &Range<u64>,
        track: &Track,
        frame_bytes: u64,
    ) -> Result<Self> {
        let tables = &track.tables;
        let (short, long) = (
            find(input, tables, &[b"stco"])?,
            find(input, tables, &[b"co64"])?,
        );
        let (offsets, width) = if long.is_empty() {
            (short, 4)
        } else {
            (long, 8)
        };
        let stretches = find(input, tables, &[b"stsc"])?;
        let sizes = content(input, tables, &[b"stsz"], 12)?;
        let (sample_bytes, indexed_frames) = (field(&sizes, 4, 4), field(&sizes, 8, 4));
        // QuickTime states a size of 1 for any frame.
        if indexed_frames > 0 && !(1..=frame_bytes).contains(&sample_bytes) {
            return Err(Error::convert(
                "uncompressed audio in packets of several frames",
            ));
        }
        let mut default_sample_bytes = frame_bytes;
        let extension = find(input, movie, &[b"mvex"])?;
        for defaults in boxes::boxes(input, &extension, Some(b"trex"))? {
            let defaults = content(input, &defaults, &[], 20)?;
            if field(&defaults, 4, 4) == track.id {
                default_sample_bytes = field(&defaults, 16, 4).max(frame_bytes);
            }
        }
        Ok(Self {
            track_id: track.id,
            frame_bytes,
            offsets: Table::new(input, offsets, width)?,
            stretches: Table::new(input, stretches, 12)?,
            chunk: 0,
            chunk_frames: 0,
            indexed_frames,
            file: 0..input.len(),
            fragment: 0..0,
            part: 0..0,
            fragment_start: 0,
            base: 0,
            run_end: 0,
            follows_other_track: false,
            sample_bytes: 0,
            default_sample_bytes,
        })
    }

    /// The next bytes that hold nothing but frames.
    pub fn next(&mut self, input: &mut Input) -> Result<Option<Range<u64>>> {
        let Some(start) = self.offsets.peek(0, self.offsets.width)? else {
            return self.next_in_fragments(input);
        };
        self.offsets.advance();
        self.chunk += 1;
        while self
            .stretches
            .peek(0, 4)?
            .is_some_and(|first| first <= self.chunk)
        {
            self.chunk_frames = self.stretches.peek(4, 4)?.unwrap_or(0);
            self.stretches.advance();
        }
        Ok(Some(
            start..start.saturating_add(self.chunk_frames * self.frame_bytes),
        ))
    }

    /// Whether the last fragment runs past the end of the file.
    pub fn is_cut(&self) -> bool {
        self.fragment.end > self.file.end
    }

    fn next_in_fragments(&mut self, input: &mut Input) -> Result<Option<Range<u64>>> {
        loop {
            if let Some((name, run)) = boxes::take(input, &mut self.part)? {
                if name == *b"trun" {
                    return self.locate(input, run).map(Some);
                }
            } else if let Some((name, part)) = boxes::take(input, &mut self.fragment)? {
                if name == *b"traf" {
                    self.enter(input, part)?;
                }
            } else {
                (self.fragment_start, self.follows_other_track) = (self.file.start, false);
                match boxes::take(input, &mut self.file)? {
                    Some((name, fragment)) if name == *b"moof" => self.fragment = fragment,
                    Some(_) => {}
                    None => return Ok(None),
                }
            }
        }
    }

    /// Takes up a part of a fragment, if it is this track's.
    fn enter(&mut self, input: &mut Input, part: Range<u64>) -> Result<()> {
        const HAS_BASE: u64 = 1;
        const HAS_SIZE: u64 = 0x10;
        const BASE_IS_FRAGMENT: u64 = 0x2_0000;
        let part = part.start..part.end.min(self.fragment.end);
        let header = content(input, &part, &[b"tfhd"], 32)?;
        let flags = field(&header, 1, 3);
        if field(&header, 4, 4) != self.track_id {
            self.follows_other_track = true;
            return Ok(());
        }
        self.base = match flags & HAS_BASE {
            0 if self.follows_other_track && flags & BASE_IS_FRAGMENT == 0 => {
                return Err(Error::convert(
                    "uncompressed audio in fragments without offsets",
                ));
            }
            0 => self.fragment_start,
            _ => field(&header, 8, 8),
        };
        // The base takes eight bytes, and the two other fields before the size take four.
        let size_at = 8 + 8 * (flags & HAS_BASE) as usize + 4 * (flags & 0xa).count_ones() as usize;
        self.sample_bytes = match flags & HAS_SIZE {
            0 => self.default_sample_bytes,
            _ => field(&header, size_at, 4),
        };
        (self.part, self.run_end) = (part, self.base);
        Ok(())
    }

    /// The bytes of the samples that a `trun` box lists.
    fn locate(&mut self, input: &mut Input, run: Range<u64>) -> Result<Range<u64>> {
        const HAS_OFFSET: u64 = 1;
        const HAS_DURATIONS: u64 = 0x100;
        const HAS_SIZES: u64 = 0x200;
        let header = input.bytes_at(run.start, 12)?;
        let flags = field(&header, 1, 3);
        let start = match flags & HAS_OFFSET {
            0 => self.run_end,
            _ => self
                .base
                .saturating_add_signed((field(&header, 8, 4) as i32).into()),
        };
        let mut size = field(&header, 4, 4) * self.sample_bytes;
        if flags & HAS_SIZES != 0 {
            // Each of these flags stands for a field of four bytes, in the header or in each row.
            let bytes_of = |mask: u64| 4 * (flags & mask).count_ones() as usize;
            let mut rows = Table::new(
                input,
                run.start..run.end.min(self.part.end),
                bytes_of(0xf00),
            )?;
            rows.rows.start += bytes_of(5) as u64;
            rows.rows.end += bytes_of(5) as u64;
            size = 0;
            while let Some(sample) = rows.peek(bytes_of(HAS_DURATIONS), 4)? {
                size += sample;
                rows.advance();
            }
        }
        self.run_end = start.saturating_add(size);
        Ok(start..self.run_end)
    }
}
