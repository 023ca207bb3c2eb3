//! Any table that no instrument's header explains: titles, names, units and numbers, told by content.

use decoding::WarningKind;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ErrorKind, Result};

use crate::limits::{self, MAX_CHANNELS};
use crate::table::columns::counts_up;
use crate::table::header::{self, Heading};
use crate::table::kind::{Kind, has_value};
use crate::table::layout::Shape;
use crate::table::preview::{Line, Preview};
use crate::table::separator::SAMPLE_LINES;
use crate::text::{self, Cells, Separator};

/// The rows above the numbers that may hold names and units.
const HEADER_ROWS: usize = 4;

pub(super) fn shape<'a>(preview: &'a Preview, warnings: &mut Warnings) -> Result<Shape<'a>> {
    let pattern = Pattern::of(&preview.rows)?;
    let start = first_row_of_numbers(preview, &pattern, warnings)?;
    let start = start + usize::from(start == 0 && opens_with_numbered_names(preview, warnings));
    let body = body_from(start, preview, &pattern)?;
    let is_header =
        |line: &&Line| !text::is_fence(&line.text) && Separator::declared(&line.text).is_none();
    let above = preview.lines[..start].iter().rev().filter(is_header);
    let above: Vec<&Line> = above.take(HEADER_ROWS).collect();
    let mut shape = Shape {
        start,
        body,
        kinds: pattern.0,
        header_lines: above.iter().map(|line| line.text.clone()).collect(),
        ..Shape::default()
    };
    shape.headings = headings(&above, &shape, preview, warnings)?;
    refuse_signals_in_rows(&shape, preview)?;
    Ok(shape)
}

fn no_numbers() -> Error {
    Error::new(
        ErrorKind::Empty,
        "is text with no rows of numbers, not a recording",
    )
}

/// The commonest value, and of equally common ones the first listed.
fn commonest<T: Copy + PartialEq>(values: &[T]) -> Option<T> {
    let count = |value: &T| values.iter().filter(|other| *other == value).count();
    values.iter().rev().copied().max_by_key(count)
}

/// What each column holds in the last rows of the preview, which stand for the whole table.
struct Pattern(Vec<Kind>);

impl Pattern {
    fn of(rows: &[Cells]) -> Result<Self> {
        let sample = rows.iter().rev().filter(|row| has_value(row));
        let sample: Vec<&Cells> = sample.take(SAMPLE_LINES).collect();
        let widths: Vec<usize> = sample.iter().map(|row| row.width()).collect();
        let width = commonest(&widths).ok_or_else(no_numbers)?;
        if width > MAX_CHANNELS {
            return Err(limits::exceeded(format!(
                "{width} columns are more than the limit of {MAX_CHANNELS}; write one sample a line"
            )));
        }
        let kind_of = |column: usize| {
            let kinds = sample.iter().map(|row| Kind::of(row.get(column)));
            let kinds: Vec<Kind> = kinds.filter(|&kind| kind != Kind::Empty).collect();
            commonest(&kinds).unwrap_or(Kind::Empty)
        };
        Ok(Self((0..width).map(kind_of).collect()))
    }

    fn fits(&self, row: &Cells) -> bool {
        let mut values = self
            .0
            .iter()
            .enumerate()
            .filter(|(_, kind)| kind.is_value());
        values.all(|(column, &kind)| [kind, Kind::Empty].contains(&Kind::of(row.get(column))))
    }

    /// A row of missing values is data too, unless it is the row of units.
    fn is_data(&self, row: &Cells) -> bool {
        let says_missing = |cell: &str| cell.len() > 2 && Kind::of(cell) == Kind::Empty;
        let lone_gap = self.0.len() == 1 && row.width() == 0;
        row.len() >= self.0.len()
            && self.fits(row)
            && (has_value(row) || row.iter().any(says_missing) || lone_gap)
    }

    fn is_names(&self, row: &Cells) -> bool {
        row.width() >= self.0.len() && !has_value(row) && !self.is_data(row)
    }
}

/// The first row that fits the pattern, unless a header follows it closely.
fn first_row_of_numbers(
    preview: &Preview,
    pattern: &Pattern,
    warnings: &mut Warnings,
) -> Result<usize> {
    let rows = &preview.rows;
    let data_from = |from: usize| rows[from..].iter().position(|row| pattern.is_data(row));
    let is_names = |row: &Cells| pattern.is_names(row);
    let first = data_from(0).ok_or_else(no_numbers)?;
    if !rows[..first].iter().any(is_names)
        && let Some(names) = rows.iter().skip(first).take(8).position(is_names)
        && let Some(after) = data_from(first + names)
    {
        let Line { number, text } = &preview.lines[first];
        let message = format!(
            "took the numbers above the header, from {} on line {number}, as part of the title",
            quoted(text)
        );
        warnings.add(WarningKind::Skipped, message);
        return Ok(first + names + after);
    }
    Ok(first)
}

fn opens_with_numbered_names(preview: &Preview, warnings: &mut Warnings) -> bool {
    let numbered = has_numbered_header(&preview.rows);
    if numbered && !preview.rows[0].get(0).is_empty() {
        let line = quoted(&preview.lines[0].text);
        let message =
            format!("took the first line, {line}, as the names that pandas gives to columns");
        warnings.add(WarningKind::Assumed, message);
    }
    numbered
}

/// The rows of numbers from `start` on. Prose has the odd number in it too, and is refused.
fn body_from<'a>(start: usize, preview: &'a Preview, pattern: &Pattern) -> Result<Vec<&'a Cells>> {
    let filled = preview.rows[start..].iter().filter(|row| row.width() > 0);
    let body: Vec<&Cells> = filled.clone().filter(|row| pattern.fits(row)).collect();
    let values = pattern.0.iter().filter(|kind| kind.is_value()).count();
    let mostly_words = preview.separator == Separator::Spaces && values * 2 < pattern.0.len();
    if body.len() * 2 < filled.count() || values == 0 || mostly_words {
        return Err(no_numbers());
    }
    Ok(body)
}

/// The headings in the lines `above` the numbers, which are listed nearest first.
fn headings(
    above: &[&Line],
    shape: &Shape,
    preview: &Preview,
    warnings: &mut Warnings,
) -> Result<Vec<Heading>> {
    let width = shape.kinds.len();
    let cells = |line: &&Line| header::cells_of(&line.text, preview.separator, width);
    let mut rows: Vec<Vec<String>> = above.iter().map(cells).collect();
    let Some((names, Line { number, text })) = rows.first_mut().zip(above.first()) else {
        return Ok(header::headings(&rows, width));
    };
    let is_count = |cell: &str| cell.parse::<i64>().is_ok();
    if names.len() + 1 == width
        && names.len() > usize::from(!text.starts_with('"'))
        && counts_up(&shape.body, 0)
    {
        // R leaves the column of row numbers out of the header.
        names.insert(0, String::new());
    } else if preview.separator == Separator::COMMA
        && (2..width).contains(&names.len())
        && shape.body.iter().all(|row| row.iter().all(is_count))
        && are_words(names)
    {
        let message = format!(
            "{} names stand over {width} columns; if the commas are also decimal marks, save the table with semicolons",
            names.len()
        );
        return Err(Error::malformed(message).at_line(*number));
    } else if preview.rows[shape.start - 1].width() > 0
        && opens_with_spoiled_row(&rows, &shape.kinds)
    {
        let text = quoted(text);
        let message = format!("left out line {number}, {text}, which mixes text and numbers");
        warnings.add(WarningKind::Skipped, message);
        rows.remove(0);
    }
    Ok(header::headings(&rows, width))
}

fn are_words(cells: &[String]) -> bool {
    !cells.iter().any(|cell| Kind::of(cell).is_value())
}

/// Whether the nearest of the header's rows is a row of numbers with text in it, under the names.
fn opens_with_spoiled_row(rows: &[Vec<String>], kinds: &[Kind]) -> bool {
    let [nearest, names, ..] = rows else {
        return false;
    };
    let holds_value = |(cell, kind): (&String, &Kind)| kind.is_value() && Kind::of(cell) == *kind;
    nearest.len() == kinds.len()
        && nearest.iter().zip(kinds).any(holds_value)
        && names.len() >= kinds.len()
        && are_words(names)
}

fn refuse_signals_in_rows(shape: &Shape, preview: &Preview) -> Result<()> {
    let (width, rows) = (shape.kinds.len(), shape.body.len());
    let unnamed = shape.headings.iter().all(|heading| heading.name.is_empty());
    if width > 64 && rows < width && preview.is_whole && unnamed {
        return Err(Error::unsupported(format!(
            "has {width} columns and only {rows} rows; write one sample a line, with each signal in a column"
        )));
    }
    Ok(())
}

/// Whether the first row is 0, 1, 2 …, the names that pandas writes for columns that have none.
fn has_numbered_header(rows: &[Cells]) -> bool {
    let [first, body @ ..] = rows else {
        return false;
    };
    let indexed = first.get(0).is_empty();
    let numbered = first
        .iter()
        .skip(indexed.into())
        .enumerate()
        .all(|(index, cell)| cell == index.to_string());
    if !numbered || body.len() < 2 || first.width() == 0 {
        return false;
    } else if indexed {
        return body[0].get(0) == "0";
    }
    // A lone zero is a sample, unless zeros are written as 0.0 or the signal lies far from zero.
    let values = || body.iter().filter_map(|row| row.get(0).parse::<f64>().ok());
    let (lowest, highest) = (
        values().fold(f64::INFINITY, f64::min),
        values().fold(f64::NEG_INFINITY, f64::max),
    );
    let far_from_zero = body.len() > 16 && lowest.abs().min(highest.abs()) > highest - lowest;
    let all_floats = body.iter().all(|row| {
        row.iter()
            .all(|cell| cell.contains(['.', 'e']) || Kind::of(cell) == Kind::Empty)
    });
    match first.width() {
        1 => {
            all_floats && body.iter().any(|row| row.get(0).ends_with(".0"))
                || far_from_zero && lowest.is_finite()
        }
        2 => all_floats,
        _ => true,
    }
}
