//! AudioMoth's triggered recordings, in which one block stands for each silence.

use std::io::{self, Read};

use decoding::input::Input;
use signals::Result;

use crate::limits;

/// Blocks lie at multiples of this from the start of the file.
const BLOCK: usize = 512;
/// The recorder ends a file before its restored length passes this.
const MOST_BYTES: u64 = 1 << 32;

/// Whether the comment in a WAV header says that the recorder waited for a trigger.
pub(super) fn is_stated_in(head: &[u8]) -> bool {
    let header = &head[..head.len().min(2 * BLOCK)];
    let has = |word: &str| {
        header
            .windows(word.len())
            .any(|part| part == word.as_bytes())
    };
    has("AudioMoth") && (has("threshold") || has("trigger"))
}

/// The 16-bit samples, with their silences.
pub(super) struct Restored {
    data: Input,
    /// The bytes up to the next multiple of [`BLOCK`].
    to_boundary: usize,
    block: io::Cursor<Vec<u8>>,
    silence: u64,
}

impl Restored {
    /// `data` began at `start` of its file. Gives the restored length too, which takes one reading.
    pub fn new(data: Input, start: u64) -> Result<(Self, u64)> {
        let from = |data| Self {
            data,
            to_boundary: BLOCK - start as usize % BLOCK,
            block: io::Cursor::default(),
            silence: 0,
        };
        let (mut counter, mut len) = (from(data.clone()), 0);
        while counter.advance()? {
            len += counter.silence + counter.block.get_ref().len() as u64;
            if len > MOST_BYTES {
                return Err(limits::exceeded(format!(
                    "with its silences the recording has more than the limit of {MOST_BYTES} bytes"
                )));
            }
        }
        Ok((from(data), len))
    }

    fn advance(&mut self) -> io::Result<bool> {
        let len = std::mem::replace(&mut self.to_boundary, BLOCK);
        self.block.set_position(0);
        let block = self.block.get_mut();
        block.clear();
        let read = (&mut self.data).take(len as u64).read_to_end(block)?;
        let silent = silent_blocks(block).inspect(|_| block.clear());
        self.silence = silent.unwrap_or(0) * BLOCK as u64;
        Ok(read > 0)
    }
}

/// A silence is written as its number of blocks, in 32 samples of ±1 from the lowest bit up, and then zeros.
fn silent_blocks(block: &[u8]) -> Option<u64> {
    let (bits, rest) = block
        .split_at_checked(64)
        .filter(|_| block.len() == BLOCK)?;
    let count = bits
        .chunks(2)
        .rev()
        .try_fold(0, |count, sample| match sample {
            [1, 0] => Some(2 * count + 1),
            [0xff, 0xff] => Some(2 * count),
            _ => None,
        });
    count.filter(|&count| count > 0 && rest.iter().all(|&byte| byte == 0))
}

impl Read for Restored {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let silent = io::repeat(0).take(self.silence).read(buffer)?;
            self.silence -= silent as u64;
            let read = silent + self.block.read(&mut buffer[silent..])?;
            if read > 0 || buffer.is_empty() || !self.advance()? {
                return Ok(read);
            }
        }
    }
}
