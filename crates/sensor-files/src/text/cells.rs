//! Splits a row into cells. Unlike strict CSV, it allows spaces around quotes and runs of spaces.

use std::ops::Range;

use signals::names::trim;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');
    pub const BAR: Self = Self::Byte(b'|');

    /// The separator that a line such as `sep=;` declares to Excel.
    pub fn declared(line: &str) -> Option<Self> {
        match line.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', byte] => Some(Self::Byte(*byte)),
            _ => None,
        }
    }

    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Spaces => byte == b' ' || byte == b'\t',
        }
    }
}

/// The cells of one row, without their quotes. Its buffers are used again for the next.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    spans: Vec<Range<u32>>,
}

impl Cells {
    pub fn of(line: &str, separator: Separator) -> Self {
        let mut cells = Self::default();
        cells.split(line, separator);
        cells
    }

    /// Splits `line`, and tells whether every quote in it was closed.
    pub fn split(&mut self, line: &str, separator: Separator) -> bool {
        self.text.clear();
        self.text.push_str(line);
        self.spans.clear();
        let bytes = line.as_bytes();
        let skip = |from: usize, test: &dyn Fn(u8) -> bool| {
            from + bytes[from..].iter().take_while(|&&byte| test(byte)).count()
        };
        let mut start = 0;
        loop {
            if separator == Separator::Spaces {
                start = skip(start, &|byte| separator.matches(byte));
            }
            let first = if bytes.get(start) == Some(&b' ') {
                skip(start, &|byte| byte == b' ' && !separator.matches(byte))
            } else {
                start
            };
            let next_separator = |from: usize| {
                bytes[from..]
                    .iter()
                    .position(|&byte| separator.matches(byte))
                    .map_or(bytes.len(), |at| from + at)
            };
            let end = if bytes.get(first) == Some(&b'"') {
                let from = self.text.len();
                let Some(after) = self.unquote(line, first + 1) else {
                    return false;
                };
                let end = next_separator(after);
                self.text.push_str(line[after..end].trim_end());
                self.spans.push(from as u32..self.text.len() as u32);
                end
            } else {
                let end = next_separator(start);
                self.spans.push(start as u32..end as u32);
                end
            };
            if end == bytes.len() {
                return true;
            }
            start = end + 1;
        }
    }

    /// Appends the quoted text at `start`, and gives the position after its closing quote.
    fn unquote(&mut self, line: &str, mut start: usize) -> Option<usize> {
        loop {
            let quote = start + line[start..].find('"')?;
            self.text.push_str(&line[start..quote]);
            if !line[quote + 1..].starts_with('"') {
                return Some(quote + 1);
            }
            self.text.push('"');
            start = quote + 2;
        }
    }

    /// The number of cells, empty ones too.
    #[expect(
        clippy::len_without_is_empty,
        reason = "`width` tells whether a row holds anything"
    )]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len())
            .rfind(|&index| !self.get(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// A cell with its outer spaces. One past the end is empty.
    pub fn untrimmed(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |span| {
            &self.text[span.start as usize..span.end as usize]
        })
    }

    pub fn get(&self, index: usize) -> &str {
        trim(self.untrimmed(index))
    }

    /// The cells up to the last that is not empty.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.get(index))
    }
}
