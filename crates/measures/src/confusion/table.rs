//! Text tables whose columns line up on a terminal, whatever the script of their labels.

use std::fmt;

use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;

/// Narrower than this a label says nothing, so the table overruns instead.
const MIN_LABEL_WIDTH: usize = 12;

/// Columns of labels, set left, followed by columns of figures, set right.
pub(super) struct Table {
    label_columns: usize,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn new(label_columns: usize) -> Self {
        let rows = Vec::new();
        Self {
            label_columns,
            rows,
        }
    }

    /// Adds a row. Every row has the same number of cells.
    pub(super) fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// The width with every label in full.
    pub(super) fn full_width(&self) -> usize {
        span(&self.widths())
    }

    /// The width with the labels as short as they get.
    pub(super) fn least_width(&self) -> usize {
        span(&self.widths_with_labels_within(MIN_LABEL_WIDTH))
    }

    /// Writes the table within `limit`: labels are shortened, and figures that still do not fit
    /// continue in further blocks.
    pub(super) fn write(&self, f: &mut fmt::Formatter<'_>, limit: usize) -> fmt::Result {
        let natural = self.widths();
        let figures = span(&natural[self.label_columns..]);
        let room = if self.least_width() <= limit {
            (limit - figures) / self.label_columns
        } else {
            limit / 4
        };
        let widths = if span(&natural) <= limit {
            natural
        } else {
            self.widths_with_labels_within(room.saturating_sub(GAP).max(MIN_LABEL_WIDTH))
        };
        let labels = span(&widths[..self.label_columns]);
        let mut start = self.label_columns;
        while start < widths.len() {
            let fits = |&end: &usize| labels + GAP + span(&widths[start..end]) <= limit;
            let ends = (start + 1..=widths.len()).take_while(fits);
            let end = ends.last().unwrap_or(start + 1);
            if start > self.label_columns {
                writeln!(f)?;
            }
            for row in &self.rows {
                let columns = (0..self.label_columns).chain(start..end);
                let cells: Vec<String> = columns.map(|at| self.pad(row, at, widths[at])).collect();
                write!(f, "\n{}", cells.join(&" ".repeat(GAP)).trim_end())?;
            }
            start = end;
        }
        Ok(())
    }

    fn pad(&self, row: &[String], column: usize, width: usize) -> String {
        let text = shorten(&row[column], width);
        let padding = " ".repeat(width.saturating_sub(text.width()));
        if column < self.label_columns {
            text + &padding
        } else {
            padding + &text
        }
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.rows.first().map_or(0, Vec::len)];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().max(*width);
            }
        }
        widths
    }

    fn widths_with_labels_within(&self, limit: usize) -> Vec<usize> {
        let mut widths = self.widths();
        for width in &mut widths[..self.label_columns] {
            *width = limit.min(*width);
        }
        widths
    }
}

fn span(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP * widths.len().saturating_sub(1)
}

/// Cuts out the middle, since long labels often differ only at one end.
fn shorten(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let cuts = || text.char_indices().map(|(cut, _)| cut);
    let head = cuts().take_while(|&cut| text[..cut].width() <= width / 2);
    let head = &text[..head.last().unwrap_or(0)];
    let room = width.saturating_sub(head.width() + 1);
    let tail = cuts().rev().take_while(|&cut| text[cut..].width() <= room);
    let tail = &text[tail.last().unwrap_or(text.len())..];
    // A mark cut off from its letter would land on the ellipsis.
    let is_mark = |c: char| c.encode_utf8(&mut [0; 4]).width() == 0;
    format!("{head}…{}", tail.trim_start_matches(is_mark))
}

/// Escapes the characters that would move the cursor, restyle the terminal or reorder the line.
pub(super) fn printable(label: &str) -> String {
    if label.is_empty() {
        return "\"\"".to_owned();
    }
    let mut text = String::with_capacity(label.len());
    for c in label.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            text.extend(c.escape_default());
        } else {
            text.push(c);
        }
    }
    text
}
