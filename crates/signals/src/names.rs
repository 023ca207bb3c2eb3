//! Compares the names that people type with those that files hold.

use unicode_normalization::UnicodeNormalization;

/// Text without outer spaces, and without the invisible marks that exports leave beside them.
#[inline]
pub fn trim(text: &str) -> &str {
    match (text.as_bytes().first(), text.as_bytes().last()) {
        (Some(b'!'..=b'~'), Some(b'!'..=b'~')) => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{feff}')
        }),
    }
}

/// A form in which names that differ in case, width, outer spaces or the storing of accents are equal.
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        trim(text).to_ascii_lowercase()
    } else {
        trim(text).nfkc().collect::<String>().to_lowercase()
    }
}

/// Without outer spaces, and with accents stored one way: macOS stores them apart from their letters.
pub fn tidy(name: &str) -> String {
    trim(name).nfc().collect()
}
