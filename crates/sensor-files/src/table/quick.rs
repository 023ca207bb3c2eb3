//! Reads rows of plain numbers straight from their bytes.
//!
//! Nearly all rows are such. At any other this stops, and the row is split into cells and read with
//! care, so both ways must agree wherever this one succeeds.

use super::columns::Column;
use super::digits::{Exact, number};
use super::kind::Kind;
use super::timestamp::Stopwatch;
use crate::text::{Cells, Separator};

#[derive(Clone, Copy)]
enum Slot {
    Unused,
    /// Past the table's columns, so it must be empty.
    Beyond,
    /// Its place in a row of values, its decimal mark if it has shown one, and how it is kept.
    Number(usize, Option<u8>, Exact),
    Timestamp,
}

/// What each cell of a row is wanted for.
#[derive(Default)]
pub(super) struct Plan {
    slots: Vec<Slot>,
    /// A space stands for any run of spaces and tabs.
    separator: u8,
    /// The first cell of the last row that was read with care, if that is text such as a sensor's name.
    opening: Vec<u8>,
}

impl Plan {
    /// Expects rows like `row` from now on.
    pub fn expect(
        &mut self,
        (row, separator): (&Cells, Separator),
        columns: &[Column],
        signals: &[usize],
        clock: Option<usize>,
    ) {
        self.slots.clear();
        // Spaces at the end of a row part no cells.
        let len;
        (self.separator, len) = match separator {
            Separator::Spaces => (b' ', row.width()),
            Separator::Byte(b' ') => return,
            Separator::Byte(byte) => (byte, row.len()),
        };
        if signals.iter().chain(&clock).any(|&column| column >= len) {
            return;
        }
        self.opening.clear();
        if columns[0].kind == Kind::Text {
            self.opening.extend_from_slice(row.get(0).as_bytes());
        }
        self.slots.resize(len.min(columns.len()), Slot::Unused);
        self.slots.resize(len, Slot::Beyond);
        let separator = self.separator;
        let mark = |column: usize| {
            columns[column]
                .notation
                .decimal_mark()
                .filter(|&mark| mark != separator)
        };
        for (place, &column) in signals.iter().enumerate() {
            self.slots[column] = Slot::Number(place, mark(column), Exact::AsSample);
        }
        if let Some(column) = clock {
            self.slots[column] = match columns[column].kind {
                Kind::Timestamp => Slot::Timestamp,
                _ => Slot::Number(signals.len(), mark(column), Exact::AsDouble),
            };
        }
    }

    /// Reads the row that starts at `at` into `values`, and gives the position of its line end.
    #[inline]
    pub fn read(
        &self,
        bytes: &[u8],
        mut at: usize,
        values: &mut [f64],
        stopwatch: &mut Stopwatch,
    ) -> Option<usize> {
        for (column, &slot) in self.slots.iter().enumerate() {
            let end = if let Slot::Number(place, mark, exact) = slot
                && let Some((value, end)) = number(bytes, at, mark, exact)
            {
                values[place] = value;
                end
            } else {
                self.read_other_cell(bytes, at, column, values, stopwatch)?
            };
            let is_last = column + 1 == self.slots.len();
            at = match *bytes.get(end)? {
                next if next == self.separator && !is_last => end + 1,
                b'\n' | b'\r' => return is_last.then_some(end),
                _ => {
                    let after = self.skip_padding(bytes, end);
                    match *bytes.get(after)? {
                        b'\n' | b'\r' => return is_last.then_some(after),
                        _ if self.separator == b' ' && after > end => after,
                        next if next == self.separator => after + 1,
                        _ => return None,
                    }
                }
            };
        }
        None
    }

    fn skip_padding(&self, bytes: &[u8], at: usize) -> usize {
        let pads = |&&byte: &&u8| byte == b' ' || byte == b'\t' && self.separator != b'\t';
        at + bytes[at..].iter().take_while(pads).count()
    }

    /// Reads a cell that is padded, quoted or no number, and gives the position after it.
    #[inline(never)]
    fn read_other_cell(
        &self,
        bytes: &[u8],
        at: usize,
        column: usize,
        values: &mut [f64],
        stopwatch: &mut Stopwatch,
    ) -> Option<usize> {
        let at = self.skip_padding(bytes, at);
        let quoted = *bytes.get(at)? == b'"';
        let at = at + usize::from(quoted);
        let text = || {
            let stop = if quoted { b'"' } else { self.separator };
            let rest = &bytes[at..];
            Some(&rest[..memchr::memchr3(stop, b'\n', b'\r', rest)?])
        };
        let end = match self.slots[column] {
            Slot::Number(place, mark, exact) => {
                let (value, end) = number(bytes, at, mark, exact)?;
                values[place] = value;
                end
            }
            Slot::Timestamp => {
                let cell = text()?;
                *values.last_mut()? = stopwatch.read(cell.trim_ascii_end())?;
                at + cell.len()
            }
            Slot::Unused => at + text().filter(|cell| self.is_usual(cell, column))?.len(),
            Slot::Beyond => at,
        };
        match quoted {
            true => (bytes.get(end) == Some(&b'"')).then_some(end + 1),
            false => Some(end),
        }
    }

    /// Whether a cell that is not read leaves its row one of samples.
    fn is_usual(&self, cell: &[u8], column: usize) -> bool {
        if self.separator == b' ' && (cell.is_empty() || cell.contains(&b'\t')) {
            return false;
        }
        // Comments, totals and the headers of segments show in their first cell.
        match cell {
            _ if column > 0 => true,
            [] => self.separator != b';',
            [first, ..] => first.is_ascii_digit() || *first == b'-' || cell == self.opening,
        }
    }
}
