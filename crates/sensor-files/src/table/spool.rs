//! Holds a table's samples between reading and streaming, on disk once they are many.

use std::fs::File;
use std::io::{Seek, Write};

use decoding::input::read_fully;
use decoding::source::{Source, block_frames};
use decoding::warning::Warnings;
use signals::{Error, ErrorKind, Result};

/// About this many samples stay in memory.
const KEPT_SAMPLES: usize = 1 << 20;

pub(super) struct Spool {
    width: usize,
    /// The samples before those in `latest`.
    earlier: Option<File>,
    latest: Vec<f32>,
    spill_at: usize,
    /// How many of `latest` have been streamed, once streaming has begun.
    given: Option<usize>,
    bytes: Vec<u8>,
}

impl Spool {
    /// An empty spool for frames of `width` samples.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            earlier: None,
            latest: Vec::new(),
            spill_at: KEPT_SAMPLES,
            given: None,
            bytes: Vec::new(),
        }
    }

    /// Adds room for `count` frames, and gives it to be filled.
    pub fn extend(&mut self, count: usize) -> Result<&mut [f32]> {
        if self.latest.len() >= self.spill_at {
            self.spill()?;
        }
        let start = self.latest.len();
        self.latest.resize(start + count * self.width, 0.0);
        Ok(&mut self.latest[start..])
    }

    fn spill(&mut self) -> Result<()> {
        self.earlier = self.earlier.take().or_else(|| tempfile::tempfile().ok());
        let Some(file) = &mut self.earlier else {
            // Where nothing can be written, using memory is better than refusing the table.
            self.spill_at = usize::MAX;
            return Ok(());
        };
        for samples in self.latest.chunks(1 << 14) {
            self.bytes.clear();
            self.bytes
                .extend(samples.iter().flat_map(|x| x.to_ne_bytes()));
            file.write_all(&self.bytes).map_err(|error| {
                let message = format!("cannot keep its samples in a temporary file: {error}");
                Error::new(ErrorKind::Io, message)
            })?;
        }
        self.latest.clear();
        // Once there is a file, a small buffer stays in the processor's cache.
        self.spill_at = KEPT_SAMPLES / 16;
        Ok(())
    }
}

impl Source for Spool {
    fn fill(&mut self, block: &mut Vec<f32>, _: &mut Warnings) -> Result<()> {
        let wanted = block_frames(self.width) * self.width;
        if let Some(file) = &mut self.earlier {
            if self.given.replace(0).is_none() {
                file.rewind()?;
            }
            self.bytes.resize(wanted * size_of::<f32>(), 0);
            let count = read_fully(file, &mut self.bytes)?;
            let samples = self.bytes[..count].as_chunks().0.iter();
            block.extend(samples.map(|&bytes| f32::from_ne_bytes(bytes)));
            if count > 0 {
                return Ok(());
            }
            self.earlier = None;
        }
        let given = self.given.get_or_insert(0);
        let rest = &self.latest[*given..];
        block.extend_from_slice(&rest[..wanted.min(rest.len())]);
        *given += block.len();
        Ok(())
    }
}
