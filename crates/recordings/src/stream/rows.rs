//! Rows of numbers from a serial sensor, which greets, starts mid-row and drops bytes.

use std::collections::VecDeque;
use std::io::Read;

use decoding::WarningKind;
use decoding::warning::Warnings;
use sensor_files::{Stopwatch, text};
use signals::wording::{counted, quoted};
use signals::{Error, Result};

use super::buffer::Buffer;
use super::mending::is_round;
use super::pace::Pace;
use super::row::Shape;
use crate::limits::{self, MAX_LINE_BYTES};

/// This many rows of one shape settle it.
const SETTLING_ROWS: usize = 8;
/// This many lines in a row without a good one mean that the stream holds something else.
const MOST_BAD_LINES: usize = 500;
/// After this many garbled rows, only the 10th, the 100th and so on get a warning.
const REPORTED_ROWS: u64 = 5;
/// A column with one of these first in its name is no signal, if it rises.
const CLOCK_WORDS: &str =
    "t ts time timestamp millis micros ms us s seconds elapsed n i index sample count";

struct Line {
    number: u64,
    text: String,
}

/// Splits the bytes into lines as they arrive.
#[derive(Default)]
struct LineReader {
    count: u64,
    after_return: bool,
    /// The held bytes that are known to have no line end.
    searched: usize,
}

impl LineReader {
    /// The next line that says something. Unless told to `wait`, it looks only at what has arrived.
    fn next(&mut self, buffer: &mut Buffer<impl Read>, wait: bool) -> Result<Option<Line>> {
        loop {
            let held = buffer.held();
            let end = match memchr::memchr2(b'\n', b'\r', &held[self.searched..]) {
                Some(at) => self.searched + at,
                None if held.len() > MAX_LINE_BYTES => {
                    let message = format!(
                        "the line is longer than the limit of {MAX_LINE_BYTES} bytes; write one frame a line"
                    );
                    return Err(limits::exceeded(message).at_line(self.count + 1));
                }
                None => {
                    self.searched = held.len();
                    if wait && buffer.read_more()? {
                        continue;
                    } else if !wait || self.searched == 0 {
                        return Ok(None);
                    }
                    self.searched
                }
            };
            let (bytes, ending) = (&buffer.held()[..end], buffer.held().get(end).copied());
            self.count += u64::from(!(self.after_return && end == 0 && ending == Some(b'\n')));
            let text = text::trim(&text::decode(bytes)).to_owned();
            (self.after_return, self.searched) = (ending == Some(b'\r'), 0);
            buffer.consume(end + usize::from(ending.is_some()));
            if !text.is_empty() {
                let number = self.count;
                return Ok(Some(Line { number, text }));
            }
        }
    }
}

pub(super) struct Rows {
    /// The names of the signals. One may be empty.
    pub names: Vec<String>,
    shape: Shape,
    /// The places of the signals among a row's numbers.
    signals: Vec<usize>,
    header: Option<String>,
    lines: LineReader,
    /// The lines that settled the shape.
    waiting: VecDeque<Line>,
    garbled: u64,
    garbled_in_a_row: usize,
    /// So many garbled rows in succession end the stream.
    pub patience: usize,
    /// The place of the time among a row's numbers.
    clock: Option<usize>,
    stopwatch: Stopwatch,
    pace: Pace,
}

impl Rows {
    pub fn open(buffer: &mut Buffer<impl Read>, warnings: &mut Warnings) -> Result<Self> {
        let mut lines = LineReader::default();
        let (shape, mut waiting) = settle(&mut lines, buffer)?;
        let is_row = |line: &Line| !is_remark(line) && shape.numbers(&line.text).is_some();
        let first = waiting.iter().position(is_row).unwrap_or(0);
        let header = (0..first)
            .rev()
            .find_map(|at| Some((at, shape.headings_in(&waiting[at].text)?)));
        // The line before the first good row is a cut row if it has numbers, and else a greeting.
        let is_cut = first > 0 && Shape::of(&waiting[first - 1].text).is_some();
        let (start, header, names) = match header {
            Some((at, names)) => (at, Some(waiting[at].text.clone()), names),
            None => (
                first - usize::from(is_cut),
                None,
                shape.names_in(&waiting[first].text),
            ),
        };
        waiting.drain(..start);
        let rows: Vec<Vec<f64>> = waiting
            .iter()
            .filter_map(|line| shape.numbers(&line.text))
            .collect();
        let mut signals = Vec::from_iter(0..names.len());
        let clock = clock(&names, &rows);
        if let Some(clock) = clock {
            signals.remove(clock);
            if names[clock].is_empty() {
                warnings.add(
                    WarningKind::Assumed,
                    "its first column rises evenly, so it was taken for time and is no signal",
                );
            }
        }
        limits::check_channels(signals.len() as u64)?;
        Ok(Self {
            names: signals
                .iter()
                .map(|&signal| names[signal].clone())
                .collect(),
            shape,
            signals,
            header,
            lines,
            waiting,
            garbled: 0,
            garbled_in_a_row: 0,
            patience: MOST_BAD_LINES,
            clock,
            stopwatch: Stopwatch::default(),
            pace: Pace::default(),
        })
    }

    /// Appends the rows that have arrived, waiting for one. Appending none means the end.
    pub fn fill(
        &mut self,
        buffer: &mut Buffer<impl Read>,
        block: &mut Vec<f32>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        while self.garbled_in_a_row < self.patience {
            let line = match self.waiting.pop_front() {
                Some(line) => Some(line),
                None => self.lines.next(buffer, block.is_empty())?,
            };
            let Some(line) = line else { break };
            if let Some(numbers) = self.shape.numbers(&line.text).filter(|_| !is_remark(&line)) {
                block.extend(self.signals.iter().map(|&signal| numbers[signal] as f32));
                let stamp = || {
                    self.shape
                        .time_in(&line.text, |cell| self.stopwatch.read(cell.as_bytes()))
                };
                if let Some(time) = self.clock.map(|clock| numbers[clock]).or_else(stamp) {
                    self.pace.push(time, line.number, warnings);
                }
                self.garbled_in_a_row = 0;
            } else if !is_remark(&line) && Some(&line.text) != self.header.as_ref() {
                self.skip(&line, warnings);
            }
        }
        if block.is_empty() && self.garbled_in_a_row >= self.patience {
            let message = format!("{MOST_BAD_LINES} lines in a row are not like the first rows");
            return Err(Error::malformed(message).at_line(self.lines.count));
        }
        if block.is_empty() && self.garbled > REPORTED_ROWS {
            let message = format!("skipped {} garbled rows in all", self.garbled);
            warnings.add(WarningKind::Damaged, message);
        }
        Ok(())
    }

    fn skip(&mut self, line: &Line, warnings: &mut Warnings) {
        self.garbled += 1;
        self.garbled_in_a_row += 1;
        let so_far = match self.garbled {
            ..=REPORTED_ROWS => String::new(),
            count if is_round(count) => format!(" ({count} so far)"),
            _ => return,
        };
        let (number, text) = (line.number, quoted(&line.text));
        let expected = counted(self.shape.columns().count() as u64, "number");
        let message =
            format!("line {number}: skipped {text}, which is not a row of {expected}{so_far}");
        warnings.add(WarningKind::Damaged, message);
    }
}

fn is_remark(line: &Line) -> bool {
    line.text.starts_with('#')
}

/// Reads until one shape is the usual one, and gives it with the lines read.
fn settle(
    lines: &mut LineReader,
    buffer: &mut Buffer<impl Read>,
) -> Result<(Shape, VecDeque<Line>)> {
    let (mut read, mut bytes, mut tally) = (VecDeque::new(), 0, Vec::<(Shape, usize)>::new());
    while read.len() < MOST_BAD_LINES
        && bytes < MAX_LINE_BYTES
        && tally.iter().all(|(_, count)| *count < SETTLING_ROWS)
        && let Some(line) = lines.next(buffer, true)?
    {
        if let Some(shape) = Shape::of(&line.text).filter(|_| !is_remark(&line)) {
            match tally.iter_mut().find(|(known, _)| *known == shape) {
                Some((_, count)) => *count += 1,
                None => tally.push((shape, 1)),
            }
        }
        bytes += line.text.len();
        read.push_back(line);
    }
    match tally.into_iter().max_by_key(|(_, count)| *count) {
        Some((shape, _)) => Ok((shape, read)),
        None if read.is_empty() => Err(Error::no_samples()),
        None => Err(Error::malformed(format!(
            "holds no rows of numbers; it starts with {}",
            quoted(&read[0].text)
        ))),
    }
}

/// The column that tells the time or counts the rows, if there are others beside it.
fn clock(names: &[String], rows: &[Vec<f64>]) -> Option<usize> {
    (0..names.len())
        .filter(|_| names.len() > 1)
        .find(|&column| {
            let mut steps = Vec::from_iter(
                rows.windows(2)
                    .map(|pair| pair[1][column] - pair[0][column]),
            );
            steps.sort_by(f64::total_cmp);
            let name = text::folded(&names[column]);
            let word = name
                .split(|c: char| !c.is_alphabetic())
                .next()
                .unwrap_or_default();
            let rises = steps.first().is_none_or(|&least| least > 0.0);
            // A slow wave also rises for a while, but by steps that differ in their last digits.
            let is_whole = rows.iter().all(|row| row[column].fract() == 0.0);
            let is_even = |steps: &[f64]| {
                let (least, usual) = (steps[0], steps[steps.len() * 3 / 4]);
                usual - least
                    <= if is_whole {
                        1.0 + least * 0.02
                    } else {
                        least * 1e-6
                    }
            };
            match word {
                "" => column == 0 && steps.len() + 1 >= SETTLING_ROWS && rises && is_even(&steps),
                "time" | "timestamp" => true,
                word => rises && CLOCK_WORDS.split(' ').any(|known| known == word),
            }
        })
}
