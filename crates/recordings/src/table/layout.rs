//! Works out the shape of a table from its first lines.

use super::header::{self, Heading};
use super::kind::{Kind, is_comment};
use super::number::Notation;
use super::separator;
use super::timestamp::Timestamp;
use crate::error::quoted;
use crate::limits::{self, MAX_CHANNELS, MAX_LINE_BYTES};
use crate::rate::TimeUnit;
use crate::text::{self, Cells, Lines, Separator};
use crate::warning::Warnings;
use crate::{Error, ErrorKind, Result, WarningKind};

const PREVIEW_LINES: usize = 1000;
/// The last lines of the preview, which stand for the body of the table.
const SAMPLE_LINES: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Signal,
    /// Named, but with no value in the first lines.
    Vacant,
    /// Numbers that tell the time.
    Time(TimeUnit),
    Timestamps,
    /// Text, or numbers that only count the rows.
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
    pub role: Role,
    pub notation: Notation,
    /// A cell that the notation may be misreading.
    pub doubtful: Option<String>,
    /// How many of the first rows rise above the one before.
    pub rises: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub separator: Separator,
    pub first_line: u64,
    pub columns: Vec<Column>,
    /// The lines just above the numbers, which a logger may repeat.
    pub header_lines: Vec<String>,
    /// How many rows the first lines hold.
    pub rows_seen: usize,
    /// The whole signal, if the table is one long row.
    pub only_row: Option<Cells>,
    /// A column holds the names of recordings, so this lists data and is none itself.
    pub lists_files: bool,
}

fn no_numbers() -> Error {
    Error::new(
        ErrorKind::Empty,
        "is text with no rows of numbers, not a recording",
    )
}

/// The first lines that are not blank, with their numbers.
fn preview(lines: &mut Lines) -> Result<Vec<(u64, String)>> {
    let (mut preview, mut bytes) = (Vec::new(), 0);
    while preview.len() < PREVIEW_LINES && bytes < MAX_LINE_BYTES && lines.advance()? {
        if !text::trim(lines.text())
            .trim_matches([',', ';', '\t', ' '])
            .is_empty()
        {
            bytes += lines.text().len();
            preview.push((lines.number(), lines.text().to_owned()));
        }
    }
    Ok(preview)
}

/// The commonest value, and of equally common ones the first listed.
fn commonest<T: Copy + PartialEq>(values: &[T]) -> Option<T> {
    values
        .iter()
        .rev()
        .copied()
        .max_by_key(|value| values.iter().filter(|other| *other == value).count())
}

fn find_separator(preview: &[(u64, String)]) -> Result<Separator> {
    if let Some(declared) = preview
        .first()
        .and_then(|(_, line)| Separator::declared(line))
    {
        return Ok(declared);
    }
    let has_number = |line: &str| {
        let mut words = line.split([',', ';', '\t', '|', ' ', '"']);
        !is_comment(line) && words.any(|word| Kind::of(word).is_value())
    };
    let is_numeric = |line: &str| {
        !is_comment(line)
            && line
                .trim_start_matches([' ', '\t', '"', '-', '+', '−', '.'])
                .starts_with(|c: char| c.is_ascii_digit())
    };
    let lines: Vec<&str> = preview.iter().map(|(_, line)| line.as_str()).collect();
    let sample: Vec<&str> = lines
        .iter()
        .rev()
        .copied()
        .filter(|line| has_number(line))
        .take(SAMPLE_LINES)
        .collect();
    let first = lines.iter().position(|line| is_numeric(line)).unwrap_or(0);
    let above = first.checked_sub(1).map(|index| lines[index]);
    let body: Vec<&str> = lines[first..]
        .iter()
        .map(|line| text::trim(line))
        .filter(|line| !is_comment(line))
        .collect();
    separator::detect(&sample, &body, above)
}

impl Layout {
    pub fn detect(lines: &mut Lines, warnings: &mut Warnings) -> Result<Self> {
        let preview = preview(lines)?;
        let separator = find_separator(&preview)?;
        let rows: Vec<Cells> = preview
            .iter()
            .map(|(_, line)| {
                if is_comment(line) {
                    Cells::default()
                } else {
                    Cells::of(line, separator)
                }
            })
            .collect();
        let has_value = |row: &&Cells| row.iter().any(|cell| Kind::of(cell).is_value());
        let sample: Vec<&Cells> = rows
            .iter()
            .rev()
            .filter(has_value)
            .take(SAMPLE_LINES)
            .collect();
        let width = commonest(&sample.iter().map(|row| row.width()).collect::<Vec<_>>())
            .ok_or_else(no_numbers)?;
        let mut layout = Self {
            separator,
            first_line: 1,
            columns: Vec::new(),
            header_lines: Vec::new(),
            rows_seen: sample.len(),
            only_row: None,
            lists_files: false,
        };
        if let [row] = sample[..]
            && width >= 16
            && row.iter().all(|cell| Kind::of(cell) != Kind::Text)
            && rows
                .iter()
                .all(|other| other.width() < width || std::ptr::eq(other, row))
        {
            return Ok(Self {
                only_row: Some(row.clone()),
                rows_seen: width,
                ..layout
            });
        } else if width > MAX_CHANNELS {
            return Err(limits::exceeded(format!(
                "{width} columns are more than the limit of {MAX_CHANNELS}; write one sample a line"
            )));
        }
        let kind_of = |column: usize| {
            let kinds: Vec<Kind> = sample
                .iter()
                .map(|row| Kind::of(row.get(column)))
                .filter(|&kind| kind != Kind::Empty)
                .collect();
            commonest(&kinds).unwrap_or(Kind::Empty)
        };
        let kinds: Vec<Kind> = (0..width).map(kind_of).collect();
        let fits = |row: &Cells| {
            let mut cells = kinds
                .iter()
                .enumerate()
                .filter(|(_, kind)| kind.is_value())
                .map(|(column, kind)| (*kind, Kind::of(row.get(column))));
            cells.all(|(kind, found)| found == kind || found == Kind::Empty)
        };
        // A row of missing values is data too, unless it is the row of units.
        let is_data = |row: &Cells| {
            row.len() >= width
                && fits(row)
                && (has_value(&row)
                    || row
                        .iter()
                        .any(|cell| cell.len() > 2 && Kind::of(cell) == Kind::Empty)
                    || width == 1 && row.width() == 0)
        };
        let mut start = rows.iter().position(is_data).ok_or_else(no_numbers)?;
        let is_names = |row: &Cells| row.width() >= width && !has_value(&row) && !is_data(row);
        if !rows[..start].iter().any(is_names)
            && let Some(names) = rows.iter().skip(start).take(8).position(is_names)
            && let Some(after) = rows[start + names..].iter().position(is_data)
        {
            let (line, text) = &preview[start];
            warnings.add(WarningKind::Skipped, format!("took the numbers above the header, from {} on line {line}, as part of the title", quoted(text)));
            start += names + after;
        }
        let numbered = start == 0 && has_numbered_header(&rows);
        if numbered && !rows[0].get(0).is_empty() {
            warnings.add(
                WarningKind::Assumed,
                format!(
                    "took the first line, {}, as the names that pandas gives to columns",
                    quoted(&preview[0].1)
                ),
            );
        }
        start += usize::from(numbered);
        let body: Vec<&Cells> = rows[start..]
            .iter()
            .filter(|row| row.width() > 0 && fits(row))
            .collect();
        // Prose has the odd number in it, too.
        if body.len() * 2 < rows[start..].iter().filter(|row| row.width() > 0).count()
            || !kinds.iter().any(|kind| kind.is_value())
            || separator == Separator::Spaces
                && kinds.iter().filter(|kind| kind.is_value()).count() * 2 < width
        {
            return Err(no_numbers());
        }

        let above = || {
            preview[..start]
                .iter()
                .rev()
                .filter(|(_, line)| !text::is_fence(line) && Separator::declared(line).is_none())
        };
        let mut header_rows: Vec<Vec<String>> = above()
            .take(4)
            .map(|(_, line)| header::cells_of(line, separator, width))
            .collect();
        if let Some((names, (line, text))) = header_rows.first_mut().zip(above().next()) {
            let whole_numbers = || {
                body.iter()
                    .all(|row| row.iter().all(|cell| cell.parse::<i64>().is_ok()))
            };
            if names.len() + 1 == width
                && names.len() > usize::from(!text.starts_with('"'))
                && counts_up(&body, 0)
            {
                // R leaves the column of row numbers out of the header.
                names.insert(0, String::new());
            } else if separator == Separator::COMMA
                && (2..width).contains(&names.len())
                && whole_numbers()
                && !names.iter().any(|name| Kind::of(name).is_value())
            {
                let message = format!(
                    "{} names stand over {width} columns; if the commas are also decimal marks, save the table with semicolons",
                    names.len()
                );
                return Err(Error::malformed(message).at_line(*line));
            } else if names.len() == width
                && rows[start - 1].width() > 0
                && !numbered
                && names
                    .iter()
                    .zip(&kinds)
                    .any(|(name, kind)| kind.is_value() && Kind::of(name) == *kind)
                && header_rows.get(1).is_some_and(|row| {
                    row.len() >= width && !row.iter().any(|name| Kind::of(name).is_value())
                })
            {
                warnings.add(
                    WarningKind::Skipped,
                    format!(
                        "left out line {line}, {}, which mixes text and numbers",
                        quoted(text)
                    ),
                );
                header_rows.remove(0);
            }
        }
        let headings = header::headings(&header_rows, width);
        limits::check_channels(headings.len() as u64)?;
        if width > 64
            && body.len() < width
            && preview.len() < PREVIEW_LINES
            && !lines.advance()?
            && headings.iter().all(|heading| heading.name.is_empty())
        {
            return Err(Error::unsupported(format!(
                "has {width} columns and only {} rows; write one sample a line, with each signal in a column",
                body.len()
            )));
        }
        // A column that the sample shows as empty may only have a gap there.
        let kind = |index: usize| {
            let known = kinds
                .get(index)
                .copied()
                .filter(|&kind| kind != Kind::Empty);
            let mut cells = body.iter().map(|row| Kind::of(row.get(index)));
            known
                .or_else(|| cells.find(|&kind| kind != Kind::Empty))
                .unwrap_or(Kind::Empty)
        };
        let proved: Vec<Option<Notation>> = (0..headings.len())
            .map(|index| {
                Notation::proved_by(body.iter().map(|row| row.get(index)))
                    .filter(|_| kind(index) == Kind::Number)
            })
            .collect();
        for (index, heading) in headings.iter().enumerate() {
            let (notation, doubtful) = proved[index]
                .map(|notation| (notation, None))
                .unwrap_or_else(|| {
                    let cells: Vec<&str> = body.iter().map(|row| row.get(index)).collect();
                    Notation::likeliest(
                        &cells,
                        proved.iter().find_map(|notation| *notation),
                        separator == Separator::SEMICOLON,
                    )
                });
            let mut column = Column {
                name: heading.name.clone(),
                kind: kind(index),
                role: Role::Other,
                notation,
                doubtful: doubtful.map(String::from),
                rises: 0,
            };
            column.assign_role(heading, &body, index, width);
            layout.columns.push(column);
        }
        layout.first_line = preview[start].0;
        layout.header_lines = above().take(4).map(|(_, line)| line.clone()).collect();
        layout.rows_seen = body.len();
        layout.lists_files = body
            .first()
            .is_some_and(|row| row.iter().any(crate::endings::names_a_recording));
        Ok(layout)
    }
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

/// Whether a column goes up by one from row to row, but for a few rows that were dropped.
fn counts_up(body: &[&Cells], column: usize) -> bool {
    let count = |row: &Cells| Notation::default().parse(row.get(column));
    let steps = || {
        body.windows(2).map(|pair| {
            count(pair[1])
                .zip(count(pair[0]))
                .map(|(now, before)| now - before)
        })
    };
    body.len() > 1
        && steps().all(|step| step >= Some(1.0))
        && steps().filter(|&step| step == Some(1.0)).count() * 10 >= (body.len() - 1) * 9
}

impl Column {
    fn assign_role(&mut self, heading: &Heading, body: &[&Cells], index: usize, width: usize) {
        let cells = body.iter().map(|row| row.get(index));
        self.role = match self.kind {
            Kind::Text => Role::Other,
            Kind::Empty if heading.name.is_empty() || heading.is_time() => Role::Other,
            Kind::Empty => Role::Vacant,
            Kind::Timestamp => {
                let times: Vec<Timestamp> = cells.filter_map(Timestamp::parse).collect();
                self.rises = times
                    .windows(2)
                    .filter(|pair| pair[1].since(pair[0]) > 0.0)
                    .count();
                Role::Timestamps
            }
            Kind::Number
                if width == 1 && !heading.is_time()
                    || !heading.may_be_time() && !heading.may_be_counter() =>
            {
                Role::Signal
            }
            Kind::Number => {
                let mut notation = self.notation;
                let values: Vec<f64> = cells
                    .filter_map(|cell| notation.parse(cell))
                    .filter(|value| value.is_finite())
                    .collect();
                let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
                self.rises = steps.iter().filter(|&&step| step > 0.0).count();
                let rising = self.rises > 0
                    && steps.iter().filter(|&&step| step < 0.0).count() * 20 <= self.rises;
                let even = || {
                    steps.len() > 1
                        && steps
                            .iter()
                            .filter(|&step| (step / steps[0] - 1.0).abs() < 0.5)
                            .count()
                            * 10
                            >= steps.len() * 9
                };
                let first = values.first().copied().unwrap_or(0.0);
                if heading.is_time() || heading.may_be_time() && rising {
                    Role::Time(
                        heading
                            .seconds()
                            .map_or(TimeUnit::Unstated, TimeUnit::Stated)
                            .or_epoch(first),
                    )
                } else if heading.may_be_counter()
                    && (index == 0 || !heading.name.is_empty())
                    && counts_up(body, index)
                {
                    Role::Other
                } else if heading.name.is_empty() && index == 0 && rising && even() {
                    Role::Time(TimeUnit::Guessed.or_epoch(first))
                } else {
                    Role::Signal
                }
            }
        };
    }
}
