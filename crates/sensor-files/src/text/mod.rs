//! Text as people and spreadsheets save it: its encoding, lines and cells.

mod cells;
mod encoding;
mod lines;

pub use signals::names::{folded, tidy, trim};

pub use cells::{Cells, Separator};
pub use encoding::{decode, opening};
pub use lines::Lines;

/// A heading as a bare word: `Begin Time (s)` and `begin_time` are both `begintime`.
pub fn key(heading: &str) -> String {
    let word = folded(heading).replace(['_', ' ', '-'], "");
    let bare = word.strip_suffix("(s)").or(word.strip_suffix("[s]"));
    bare.unwrap_or(&word).to_owned()
}

/// Whether a line only fences a table that was copied from Markdown.
pub fn is_fence(line: &str) -> bool {
    line.starts_with("```")
}
