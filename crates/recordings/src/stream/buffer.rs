use std::io::{self, Read};

use signals::Result;

const READ_BYTES: usize = 1 << 15;

/// The bytes that have arrived and are not used yet. It never waits for more than it is asked for.
#[derive(Debug)]
pub(crate) struct Buffer<R> {
    input: R,
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl<R: Read> Buffer<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            start: 0,
            end: 0,
        }
    }

    pub fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Waits for at least one more byte. Gives `false` at the end.
    pub fn read_more(&mut self) -> Result<bool> {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let room = self.bytes.len().max(self.end + READ_BYTES);
        self.bytes.resize(room, 0);
        loop {
            match self.input.read(&mut self.bytes[self.end..][..READ_BYTES]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
                Ok(count) => {
                    self.end += count;
                    return Ok(count > 0);
                }
            }
        }
    }

    /// Waits until `count` bytes are held. Gives `false` if the input ends first.
    pub fn hold(&mut self, count: usize) -> Result<bool> {
        while self.held().len() < count {
            if !self.read_more()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Passes over `count` bytes, or as many as there are.
    pub fn skip(&mut self, mut count: u64) -> Result<()> {
        while count > 0 && self.hold(1)? {
            let step = count.min(self.held().len() as u64);
            self.consume(step as usize);
            count -= step;
        }
        Ok(())
    }
}
