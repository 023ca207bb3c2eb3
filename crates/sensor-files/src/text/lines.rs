//! Splits text into lines of bounded length, whichever line ends it uses.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Seek};

use decoding::input::Input;
use signals::{Error, Result};

use super::cells::{Cells, Separator};
use super::encoding::{Utf8, decode};
use crate::limits::{self, MAX_LINE_BYTES};

pub struct Lines {
    input: BufReader<Utf8<Input>>,
    bytes: Vec<u8>,
    text: String,
    number: u64,
    after_return: bool,
    terminated: bool,
    first_not_utf8: Option<u64>,
}

impl Lines {
    pub fn new(input: Input) -> Self {
        let head = input.head().to_vec();
        let capacity = input.len().clamp(16, 1 << 16) as usize;
        let input = BufReader::with_capacity(capacity, Utf8::new(input, &head));
        Self {
            input,
            bytes: Vec::new(),
            text: String::new(),
            number: 0,
            after_return: false,
            terminated: true,
            first_not_utf8: None,
        }
    }

    pub fn rewound(self) -> Result<Self> {
        let mut input = self.input.into_inner().into_inner();
        input.rewind()?;
        Ok(Self::new(input))
    }

    /// The current line, or all the lines of the current row.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number of the last line read, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether a line end followed the last line read.
    pub fn terminated(&self) -> bool {
        self.terminated
    }

    pub fn first_not_utf8(&self) -> Option<u64> {
        self.first_not_utf8
    }

    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        self.text.clear();
        self.append_line()
    }

    /// The bytes from the start of the next line that are at hand, which may be none.
    pub fn ahead(&mut self) -> &[u8] {
        if self.after_return && self.input.buffer().first() == Some(&b'\n') {
            self.input.consume(1);
            self.after_return = false;
        }
        self.input.buffer()
    }

    /// Passes over lines, the last of which ends at `end` of the bytes [`ahead`](Self::ahead).
    pub fn pass_lines(&mut self, count: u64, end: usize) {
        self.after_return = self.input.buffer().get(end) == Some(&b'\r');
        self.input.consume(end + 1);
        self.number += count;
    }

    /// Splits the next row into `cells` and gives its first line. A quoted cell may span lines.
    pub fn next_row(&mut self, separator: Separator, cells: &mut Cells) -> Result<Option<u64>> {
        if !self.advance()? {
            return Ok(None);
        }
        let first = self.number;
        while !cells.split(&self.text, separator) {
            // Each try splits the whole row again, so their number is bounded too.
            self.text.push('\n');
            if self.number - first >= 100 || !self.append_line()? {
                return Err(Error::malformed("a quote is opened and not closed").at_line(first));
            }
        }
        Ok(Some(first))
    }

    fn append_line(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.terminated = false;
        while !self.terminated {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() && self.bytes.is_empty() {
                return Ok(false);
            } else if buffer.is_empty() {
                break;
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..])
                .map_or(buffer.len(), |at| start + at);
            self.bytes.extend_from_slice(&buffer[start..end]);
            self.terminated = end < buffer.len();
            self.after_return = buffer.get(end) == Some(&b'\r');
            self.input.consume(end + usize::from(self.terminated));
            if self.text.len() + self.bytes.len() > MAX_LINE_BYTES {
                let message = format!(
                    "the line is longer than the limit of {MAX_LINE_BYTES} bytes; write one sample a line"
                );
                return Err(limits::exceeded(message).at_line(self.number + 1));
            }
        }
        self.number += 1;
        let line = decode(&self.bytes);
        if let Cow::Owned(_) = line {
            self.first_not_utf8.get_or_insert(self.number);
        }
        self.text.push_str(&line);
        Ok(true)
    }
}
