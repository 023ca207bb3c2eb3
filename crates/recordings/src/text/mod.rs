//! Text as people and spreadsheets save it: its encoding, lines and cells.

mod cells;
mod encoding;
mod lines;

use unicode_normalization::UnicodeNormalization;

pub(crate) use cells::{Cells, Separator};
pub(crate) use encoding::{decode, opening};
pub(crate) use lines::Lines;

/// Text without outer spaces, and without the invisible marks that exports leave beside them.
pub(crate) fn trim(text: &str) -> &str {
    match (text.as_bytes().first(), text.as_bytes().last()) {
        (Some(b'!'..=b'~'), Some(b'!'..=b'~')) => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{feff}')
        }),
    }
}

/// A form in which names that differ in case, width, outer spaces or the storing of accents are equal.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() {
        trim(text).to_ascii_lowercase()
    } else {
        trim(text).nfkc().collect::<String>().to_lowercase()
    }
}

/// Without outer spaces, and with accents stored one way: macOS stores them apart from their letters.
pub(crate) fn tidy(name: &str) -> String {
    trim(name).nfc().collect()
}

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
