//! Recordings as pieces of spectrogram with their marks, in bounded memory.

use std::ops::Range;

use clip_features::Result;
use model_runtime::frames::{Cells, Grid};
use recordings::{Entry, ReadOptions, Target, Verdict};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::plan::Plan;
use crate::reading::Job;

/// A piece ends at the first moment after so many frames that is in no event, or else at the most.
const FRAMES: usize = 1024;
const MOST_FRAMES: usize = 4096;
/// All the pieces have about so many cells at most, a byte each: six hours at the usual frame.
pub(super) const MOST_CELLS: usize = 200_000_000;

/// What a mark says of a class.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub class: usize,
    /// From the start of its piece.
    pub frames: Range<f64>,
    pub is_heard: bool,
}

/// How much the marks of a piece tell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Knowledge {
    /// Where there is no mark, nothing is heard.
    Complete,
    /// Only what they say.
    Reviewed,
    /// Each spans the piece, and its class is heard somewhere in it.
    Untimed,
}

pub(super) struct Piece {
    /// Its first frame in its recording, and how many it has.
    pub start: usize,
    pub frames: usize,
    pub cells: Vec<i8>,
    pub marks: Vec<Mark>,
    pub knowledge: Knowledge,
}

/// A recording, with the verdicts on it if it is only known by those.
pub(super) type Source<'a> = (&'a Entry, &'a [&'a Verdict]);

pub(super) struct Recording {
    pub pieces: Vec<Piece>,
    pub dropped: usize,
    pub hash: u64,
    pub rate: f64,
    pub seconds: f64,
    pub warnings: Vec<recordings::Warning>,
}

/// Reads a recording, and keeps at most `room` cells of it, the pieces with marks first.
pub(super) fn read(
    (entry, verdicts): Source<'_>,
    job: &Job,
    (plan, grid): (&Plan<'_>, &Grid),
    room: usize,
    options: &ReadOptions,
) -> Result<Recording> {
    let per_second = job.recipe.rate() / grid.hop as f64;
    let mark = |label: &str, seconds: Range<f64>, is_heard| {
        Some(Mark {
            class: plan.class(label)?,
            frames: seconds.start * per_second..seconds.end * per_second,
            is_heard,
        })
    };
    let (knowledge, marks): (_, Vec<Mark>) = match entry.target() {
        _ if !verdicts.is_empty() => (
            Knowledge::Reviewed,
            verdicts
                .iter()
                .filter_map(|v| mark(v.event.label(), v.event.start()..v.event.end(), v.is_right))
                .collect(),
        ),
        Target::Events(events) => (
            Knowledge::Complete,
            events
                .iter()
                .filter_map(|event| mark(event.label(), event.start()..event.end(), true))
                .collect(),
        ),
        Target::Labels(labels) => (
            Knowledge::Untimed,
            labels
                .iter()
                .filter_map(|label| mark(label, 0.0..f64::INFINITY, true))
                .collect(),
        ),
        _ => (Knowledge::Complete, Vec::new()),
    };
    let (mut reader, mut intake) = job.open(entry, options)?;
    let (mut source, mut hash) = (Cells::new(grid, &job.recipe, reader.rate())?, Xxh3::new());
    let mut cutter = Cutter {
        marks,
        knowledge,
        width: grid.width(job.recipe.channels()),
        cells: Vec::new(),
        start: 0,
        pieces: Vec::new(),
        dropped: 0,
        room,
    };
    while let Some(block) = reader.next_frames()? {
        let frames = intake.take(block)?;
        hash.update(bytemuck::cast_slice(frames));
        source.push(frames, &mut cutter.cells)?;
        cutter.cut_whole();
    }
    source.finish(&mut cutter.cells)?;
    cutter.cut(cutter.cells.len() / cutter.width);
    let seconds = reader.frames().unwrap_or_default() as f64 / reader.rate();
    entry.check_annotations(seconds)?;
    Ok(Recording {
        pieces: cutter.pieces,
        dropped: cutter.dropped,
        hash: hash.digest(),
        rate: reader.rate(),
        seconds,
        warnings: reader.warnings().to_vec(),
    })
}

struct Cutter {
    marks: Vec<Mark>,
    knowledge: Knowledge,
    width: usize,
    /// Those that are in no piece yet, from the frame `start` on.
    cells: Vec<i8>,
    start: usize,
    pieces: Vec<Piece>,
    dropped: usize,
    room: usize,
}

impl Cutter {
    fn cut_whole(&mut self) {
        // Half a piece more is waited for, so that the last one is never a scrap.
        while self.cells.len() / self.width >= FRAMES + FRAMES / 2 {
            let is_free = |length: &usize| {
                let place = (self.start + length) as f64;
                self.knowledge == Knowledge::Untimed
                    || !self.marks.iter().any(|mark| {
                        mark.frames.start - 4.0 < place && place < mark.frames.end + 4.0
                    })
            };
            match (FRAMES..MOST_FRAMES)
                .step_by(4)
                .find(is_free)
                .unwrap_or(MOST_FRAMES)
            {
                length if length + FRAMES / 2 <= self.cells.len() / self.width => self.cut(length),
                _ => return,
            }
        }
    }

    fn cut(&mut self, frames: usize) {
        let (from, to) = (self.start as f64, (self.start + frames) as f64);
        let within = self
            .marks
            .iter()
            .filter(|mark| mark.frames.start < to && mark.frames.end > from);
        let marks = Vec::from_iter(within.map(|mark| Mark {
            frames: mark.frames.start.max(from) - from..mark.frames.end.min(to) - from,
            ..*mark
        }));
        let cells = self.cells.drain(..frames * self.width).collect();
        if frames > 0 && !(marks.is_empty() && self.knowledge == Knowledge::Reviewed) {
            self.pieces.push(Piece {
                start: self.start,
                frames,
                cells,
                marks,
                knowledge: self.knowledge,
            });
        }
        self.start += frames;
        if self.pieces.len() > 1
            && self
                .pieces
                .iter()
                .map(|piece| piece.cells.len())
                .sum::<usize>()
                > self.room
        {
            let worth = |&index: &usize| {
                (
                    !self.pieces[index].marks.is_empty(),
                    xxh3_64(&self.pieces[index].start.to_le_bytes()),
                )
            };
            self.pieces
                .remove((0..self.pieces.len()).min_by_key(worth).unwrap_or(0));
            self.dropped += 1;
        }
    }
}
