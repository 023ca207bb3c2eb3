//! Turns UTF-8, UTF-16, UTF-32 and Windows-1252 into UTF-8.

use std::borrow::Cow;
use std::io::{self, Read};

use decoding::input::{Endian, read_fully};

/// What Windows-1252 has at 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, taking any bytes that are not as Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| {
            WINDOWS_1252
                .chars()
                .nth(usize::from(byte & 0x7f))
                .unwrap_or(byte.into())
        }));
    }
    Cow::Owned(text)
}

/// The size of a code unit and its byte order, and the length of the mark that states them.
fn detect(head: &[u8]) -> (usize, Endian, usize) {
    let pairs = head.as_chunks::<2>().0;
    let mostly = |zero: usize| {
        pairs
            .iter()
            .filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0)
            .count()
            * 4
            > pairs.len() * 3
    };
    match head {
        [0xef, 0xbb, 0xbf, ..] => (1, Endian::Little, 3),
        [0xff, 0xfe, 0, 0, ..] => (4, Endian::Little, 4),
        [0, 0, 0xfe, 0xff, ..] => (4, Endian::Big, 4),
        [0xff, 0xfe, ..] => (2, Endian::Little, 2),
        [0xfe, 0xff, ..] => (2, Endian::Big, 2),
        _ if mostly(1) => (2, Endian::Little, 0),
        _ if mostly(0) => (2, Endian::Big, 0),
        _ => (1, Endian::Little, 0),
    }
}

/// The text in the first bytes of a file, if they are text.
pub fn opening(head: &[u8]) -> Option<String> {
    let mut bytes = Vec::new();
    Utf8::new(head, head).read_to_end(&mut bytes).ok()?;
    let text = decode(&bytes);
    let text = text.trim_end_matches('\0');
    let controls = text
        .bytes()
        .filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31))
        .count();
    let plain = text.bytes().filter(u8::is_ascii).count();
    (!text.is_empty() && controls <= 1 + text.len() / 100 && plain * 8 > text.len())
        .then(|| text.to_owned())
}

/// Gives UTF-16 and UTF-32 as UTF-8, and other bytes as they are.
pub(super) struct Utf8<R> {
    input: R,
    unit: usize,
    endian: Endian,
    mark: usize,
    high_surrogate: Option<u32>,
    ready: io::Cursor<String>,
}

impl<R: Read> Utf8<R> {
    /// Wraps `input`, which starts with `head`.
    pub fn new(input: R, head: &[u8]) -> Self {
        let (unit, endian, mark) = detect(head);
        Self {
            input,
            unit,
            endian,
            mark,
            high_surrogate: None,
            ready: io::Cursor::default(),
        }
    }

    pub fn into_inner(self) -> R {
        self.input
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input
            .read_exact(&mut [0; 4][..std::mem::take(&mut self.mark)])?;
        if self.unit == 1 {
            return self.input.read(buffer);
        }
        if self.ready.position() == self.ready.get_ref().len() as u64 {
            let mut bytes = [0; 1 << 14];
            let count = read_fully(&mut self.input, &mut bytes)?;
            let mut text = String::with_capacity(count);
            for unit in bytes[..count].chunks_exact(self.unit) {
                match (self.endian.uint(unit) as u32, self.high_surrogate.take()) {
                    (high @ 0xd800..0xdc00, None) => self.high_surrogate = Some(high),
                    (low @ 0xdc00..0xe000, Some(high)) => text.extend(char::from_u32(
                        0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff),
                    )),
                    (point, None) => {
                        text.push(char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER))
                    }
                    (point, Some(_)) => text.extend(
                        [Some(char::REPLACEMENT_CHARACTER), char::from_u32(point)]
                            .into_iter()
                            .flatten(),
                    ),
                }
            }
            self.ready = io::Cursor::new(text);
        }
        self.ready.read(buffer)
    }
}
