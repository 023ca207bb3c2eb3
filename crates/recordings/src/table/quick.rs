//! Reads a row of plain numbers straight from its bytes.
//!
//! Nearly all rows are such. For any other this gives up, and the row is split into cells and read
//! with care, so both ways must agree wherever this one succeeds.

use super::columns::Column;
use super::kind::Kind;
use super::timestamp::{Time, Timestamp};
use crate::text::Separator;

/// The powers of ten that `f64` holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

#[derive(Clone, Copy)]
enum Slot {
    Unused,
    /// Past the table's columns, so it must be empty.
    Beyond,
    /// The signal's place among those that are read, and its decimal mark if it has shown one.
    Signal(usize, Option<u8>),
    Time(Option<u8>),
    Timestamp,
}

/// What each cell of a row is wanted for.
pub(super) struct Plan {
    slots: Vec<Slot>,
    separator: Separator,
}

impl Plan {
    pub fn new(separator: Separator) -> Self {
        Self {
            slots: Vec::new(),
            separator,
        }
    }

    /// Expects rows of `len` cells from now on.
    pub fn expect(
        &mut self,
        len: usize,
        columns: &[Column],
        signals: &[usize],
        clock: Option<usize>,
    ) {
        self.slots.clear();
        if signals.iter().chain(&clock).any(|&column| column >= len) {
            return;
        }
        self.slots.resize(len.min(columns.len()), Slot::Unused);
        self.slots.resize(len, Slot::Beyond);
        let mark = |column: usize| {
            let mark = columns[column].notation.decimal_mark();
            mark.filter(|&mark| Separator::Byte(mark) != self.separator)
        };
        for (place, &column) in signals.iter().enumerate() {
            self.slots[column] = Slot::Signal(place, mark(column));
        }
        if let Some(column) = clock {
            self.slots[column] = match columns[column].kind {
                Kind::Timestamp => Slot::Timestamp,
                _ => Slot::Time(mark(column)),
            };
        }
    }

    /// Reads the row that `bytes` start with. Gives its time and the position of its line end.
    #[inline]
    pub fn read(&self, bytes: &[u8], values: &mut [f64]) -> Option<(Time, usize)> {
        let (separator, padding) = match self.separator {
            Separator::Byte(b' ') => return None,
            Separator::Byte(b'\t') => (b'\t', b' '),
            Separator::Byte(byte) => (byte, b'\t'),
            Separator::Spaces => (b' ', b'\t'),
        };
        let skip_padding = |mut at: usize| {
            while bytes
                .get(at)
                .is_some_and(|&byte| byte == b' ' || byte == padding)
            {
                at += 1;
            }
            at
        };
        let cell_end = |from: usize| {
            let ends = |&byte: &u8| {
                matches!(byte, b'\n' | b'\r' | b'"')
                    || byte == separator
                    || separator == b' ' && byte == padding
            };
            Some(from + bytes[from..].iter().position(ends)?)
        };
        let (mut time, mut at) = (Time::Missing, skip_padding(0));
        // Comments, totals and the headers of segments show in their first character.
        let first = *bytes.get(at)?;
        if !matches!(first, b'0'..=b'9' | b'-' | b'+' | b'.' | b',' | b'\t') {
            return None;
        }
        for (column, &slot) in self.slots.iter().enumerate() {
            let end = match slot {
                Slot::Signal(place, mark) => {
                    let (value, end) = number(bytes, at, mark)?;
                    values[place] = value;
                    end
                }
                Slot::Time(mark) => {
                    let (value, end) = number(bytes, at, mark).filter(|(x, _)| x.is_finite())?;
                    time = Time::Number(value);
                    end
                }
                Slot::Timestamp => {
                    let end = cell_end(at)?;
                    let cell = str::from_utf8(&bytes[at..end]).ok()?;
                    time = Time::Stamp(Timestamp::parse(cell.trim_ascii_end())?);
                    end
                }
                Slot::Unused => cell_end(at).filter(|&end| separator != b' ' || end > at)?,
                Slot::Beyond => at,
            };
            at = skip_padding(end);
            let next = *bytes.get(at)?;
            if column + 1 == self.slots.len() {
                return matches!(next, b'\n' | b'\r').then_some((time, at));
            } else if next == separator {
                at = skip_padding(at + 1);
            } else if separator != b' ' || at == end {
                return None;
            }
        }
        None
    }
}

/// The decimal number at `start`, exactly as `str::parse` rounds it, and the position after it.
#[inline(always)]
fn number(bytes: &[u8], start: usize, mark: Option<u8>) -> Option<(f64, usize)> {
    let sign = *bytes.get(start)?;
    let first = start + usize::from(sign == b'-' || sign == b'+');
    let (mut mantissa, mut at) = digits(bytes, first, 0);
    let (mut count, mut exponent) = (at - first, 0_i64);
    if mark.is_some() && bytes.get(at).copied() == mark {
        let fraction = at + 1;
        (mantissa, at) = digits(bytes, fraction, mantissa);
        count += at - fraction;
        exponent = -((at - fraction) as i64);
    }
    if mark.is_some() && matches!(bytes.get(at), Some(b'e' | b'E')) {
        let sign = *bytes.get(at + 1)?;
        let from = at + 1 + usize::from(sign == b'-' || sign == b'+');
        let (power, end) =
            Some(digits(bytes, from, 0)).filter(|(_, end)| (1..=3).contains(&(end - from)))?;
        exponent += if sign == b'-' {
            -(power as i64)
        } else {
            power as i64
        };
        at = end;
    }
    // One rounding of two exact numbers is the correct rounding.
    let value = match POWERS.get(exponent.unsigned_abs() as usize) {
        _ if count == 0 => return None,
        Some(power) if count <= 19 && mantissa <= 1 << 53 && exponent < 0 => {
            mantissa as i64 as f64 / power
        }
        Some(power) if count <= 19 && mantissa <= 1 << 53 => mantissa as i64 as f64 * power,
        _ => long_number(&bytes[first..at], mark)?,
    };
    // A branch on the sign of a noisy signal would be mispredicted half the time.
    let sign_bit = u64::from(sign == b'-') << 63;
    Some((f64::from_bits(value.to_bits() | sign_bit), at))
}

/// Appends the digits at `at` to `value`, and gives the position after them.
#[inline(always)]
fn digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

#[inline(never)]
fn long_number(bytes: &[u8], mark: Option<u8>) -> Option<f64> {
    let text = str::from_utf8(bytes).ok()?;
    match mark {
        Some(b',') => super::number::with_comma(text),
        _ => text.parse().ok(),
    }
}
