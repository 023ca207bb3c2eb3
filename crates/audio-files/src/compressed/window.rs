//! Many small looks into a file for the price of few reads.

use decoding::input::Input;
use signals::Result;

const WINDOW_BYTES: usize = 1 << 17;

pub(super) struct Window {
    input: Input,
    start: u64,
    bytes: Vec<u8>,
}

impl Window {
    pub fn new(input: Input) -> Self {
        Self {
            input,
            start: 0,
            bytes: Vec::new(),
        }
    }

    pub fn len(&self) -> u64 {
        self.input.len()
    }

    /// The bytes from `position` on: `count` or more, unless the file ends.
    pub fn ahead(&mut self, position: u64, count: usize) -> Result<&[u8]> {
        let position = position.min(self.len());
        let end = (position + count as u64).min(self.len());
        if position < self.start || end > self.start + self.bytes.len() as u64 {
            self.bytes = self.input.bytes_at(position, count.max(WINDOW_BYTES))?;
            self.start = position;
        }
        Ok(&self.bytes[(position - self.start) as usize..])
    }

    /// Up to `count` bytes: fewer only at the end.
    pub fn at(&mut self, position: u64, count: usize) -> Result<&[u8]> {
        let bytes = self.ahead(position, count)?;
        Ok(&bytes[..count.min(bytes.len())])
    }

    /// Where `mark` is next found, from `position` on.
    pub fn find(&mut self, mut position: u64, mark: &[u8]) -> Result<Option<u64>> {
        loop {
            let bytes = self.ahead(position, mark.len())?;
            if bytes.len() < mark.len() {
                return Ok(None);
            } else if let Some(at) = memchr::memmem::find(bytes, mark) {
                return Ok(Some(position + at as u64));
            }
            position += (bytes.len() + 1 - mark.len()) as u64;
        }
    }
}
