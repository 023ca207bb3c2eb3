//! The first rows of a table, from which its layout is told.

use signals::Result;

use super::kind::is_comment;
use crate::limits::MAX_LINE_BYTES;
use crate::text::{self, Cells, Lines, Separator};

const PREVIEW_LINES: usize = 1000;
const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];

/// The text of a row, which a quoted cell can spread over several lines.
pub(super) struct Line {
    pub number: u64,
    pub text: String,
}

pub(super) struct Preview {
    /// The rows that are not blank.
    pub lines: Vec<Line>,
    pub separator: Separator,
    /// The cells of each of `lines`. A comment has none.
    pub rows: Vec<Cells>,
    /// The table has no more rows than these.
    pub is_whole: bool,
}

impl Preview {
    /// Reads the first rows, and splits them at the separator that `detect` finds.
    pub fn read(
        input: &mut Lines,
        detect: impl FnOnce(&[Line]) -> Result<Separator>,
    ) -> Result<Self> {
        let (mut lines, mut bytes, mut is_whole) = (Vec::new(), 0, false);
        while lines.len() < PREVIEW_LINES && bytes < MAX_LINE_BYTES && !is_whole {
            is_whole = !input.advance()?;
            let text = input.text();
            if !text::trim(text)
                .trim_matches([',', ';', '\t', ' '])
                .is_empty()
            {
                bytes += text.len();
                lines.push(Line {
                    number: input.number(),
                    text: text.to_owned(),
                });
            }
        }
        let lines = join_quoted(lines);
        let separator = detect(&lines)?;
        let cells = |line: &Line| match is_comment(&line.text) {
            true => Cells::default(),
            false => Cells::of(&line.text, separator),
        };
        Ok(Self {
            rows: lines.iter().map(cells).collect(),
            lines,
            separator,
            is_whole,
        })
    }
}

/// Joins the lines of each quoted cell. A quote that no cell's end closes is left as it is.
fn join_quoted(lines: Vec<Line>) -> Vec<Line> {
    let mut joined = Vec::with_capacity(lines.len());
    let mut rest = lines.into_iter();
    while let Some(mut line) = rest.next() {
        if !is_comment(&line.text) && ends_quoted(&line.text, false) == Some(true) {
            let states = rest.as_slice().iter().take(100);
            let mut states = states.map(|next| ends_quoted(&next.text, true)).enumerate();
            if let Some((last, Some(false))) = states.find(|(_, open)| *open != Some(true)) {
                for next in rest.by_ref().take(last + 1) {
                    line.text.push('\n');
                    line.text.push_str(&next.text);
                }
            }
        }
        joined.push(line);
    }
    joined
}

/// Whether a line ends within a quoted cell, or `None` if a quote closes in the middle of one.
fn ends_quoted(line: &str, mut quoted: bool) -> Option<bool> {
    let mut quotes = memchr::memchr_iter(b'"', line.as_bytes());
    while let Some(at) = quotes.next() {
        let (before, after) = (&line[..at], &line[at + 1..]);
        if !quoted {
            quoted = before.is_empty() || before.ends_with(SEPARATORS);
        } else if after.starts_with('"') {
            quotes.next();
        } else if after.is_empty() || after.starts_with(SEPARATORS) {
            quoted = false;
        } else {
            return None;
        }
    }
    Some(quoted)
}
