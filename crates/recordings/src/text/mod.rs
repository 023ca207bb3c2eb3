//! Text as people and spreadsheets save it: its encoding, lines and cells.

mod cells;
mod encoding;
mod lines;

pub(crate) use cells::{Cells, Separator};
pub(crate) use encoding::{decode, opening};
pub(crate) use lines::Lines;
pub(crate) use signals::names::{folded, tidy, trim};

/// A heading as a bare word: `Begin Time (s)` and `begin_time` are both `begintime`.
pub(crate) fn key(heading: &str) -> String {
    let word = folded(heading).replace(['_', ' ', '-'], "");
    let bare = word.strip_suffix("(s)").or(word.strip_suffix("[s]"));
    bare.unwrap_or(&word).to_owned()
}

/// Whether a line only fences a table that was copied from Markdown.
pub(crate) fn is_fence(line: &str) -> bool {
    line.starts_with("```")
}
