//! What a cell holds, before anything is known of its column.

use super::number::{Notation, is_missing};
use super::timestamp::Timestamp;
use crate::text::Cells;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    Number,
    Timestamp,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        let plain = cell.parse::<f64>().ok();
        if plain.is_none() && !cell.contains(char::is_numeric) {
            return if is_missing(cell) {
                Self::Empty
            } else {
                Self::Text
            };
        }
        match plain.or_else(|| Notation::default().parse(cell)) {
            Some(value) if value.is_nan() => Self::Empty,
            Some(_) => Self::Number,
            None if Timestamp::parse(cell).is_some() => Self::Timestamp,
            None => Self::Text,
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Timestamp)
    }
}

pub(super) fn has_value(row: &Cells) -> bool {
    row.iter().any(|cell| Kind::of(cell).is_value())
}

/// Whether a line is a remark, and not a row that opens with a spreadsheet's error such as `#N/A`.
pub(super) fn is_comment(line: &str) -> bool {
    match line.as_bytes() {
        [b'#', ..] => !is_missing(
            line.split([',', ';', '\t', '|', ' '])
                .next()
                .unwrap_or(line),
        ),
        [b'%', ..] | [b'/', b'/', ..] | [b';', b' ', b'A'..=b'Z', ..] => true,
        _ => crate::text::is_fence(line),
    }
}
