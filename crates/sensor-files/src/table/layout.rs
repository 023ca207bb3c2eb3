//! Works out the layout of a table from its first rows.

use decoding::warning::Warnings;
use signals::Result;

use super::columns::{self, Column};
use super::dialects::{self, labview::Segments};
use super::header::Heading;
use super::kind::Kind;
use super::number::Notation;
use super::preview::Preview;
use crate::limits;
use crate::text::{Cells, Separator};

/// What a dialect finds: where the numbers are, and what the header says of them.
#[derive(Default)]
pub(super) struct Shape<'a> {
    /// The index in the preview of the first row of numbers.
    pub start: usize,
    pub body: Vec<&'a Cells>,
    pub headings: Vec<Heading>,
    /// What the columns hold. The first filled cell speaks for one that is empty or missing here.
    pub kinds: Vec<Kind>,
    /// How the header says that numbers are written.
    pub notation: Option<Notation>,
    /// The lines just above the numbers, which a logger may repeat.
    pub header_lines: Vec<String>,
    pub segments: Option<Segments>,
    /// Why the header gives no rate, if it seems to state one.
    pub rate_in_doubt: Option<String>,
}

#[derive(Debug)]
pub(super) struct Layout {
    pub separator: Separator,
    pub first_line: u64,
    pub columns: Vec<Column>,
    pub header_lines: Vec<String>,
    pub segments: Option<Segments>,
    pub rate_in_doubt: Option<String>,
    /// How many rows of numbers the preview holds.
    pub rows_seen: usize,
    /// A column holds the names of recordings, so this lists data and is none itself.
    pub lists_files: bool,
}

impl Layout {
    pub fn detect(preview: &Preview, warnings: &mut Warnings) -> Result<Self> {
        let shape = dialects::shape(preview, warnings)?;
        limits::check_channels(shape.headings.len() as u64)?;
        let names_a_file = |row: &&Cells| row.iter().any(decoding::endings::names_a_recording);
        Ok(Self {
            separator: preview.separator,
            first_line: preview.lines[shape.start].number,
            columns: columns::describe(&shape, preview.separator),
            rows_seen: shape.body.len(),
            lists_files: shape.body.first().is_some_and(names_a_file),
            header_lines: shape.header_lines,
            segments: shape.segments,
            rate_in_doubt: shape.rate_in_doubt,
        })
    }
}
