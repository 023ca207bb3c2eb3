//! Frames kept on disk, for a second pass over a recording that can be read only once.

use std::fs::File;
use std::io::{Read, Seek};

use anyhow::{Context, Result};

use super::npy::write_values;

const FAULT: &str = "cannot keep the frames in a temporary file";

pub struct Spool {
    file: File,
    /// The number of values in each batch.
    batches: Vec<usize>,
}

impl Spool {
    pub fn new() -> Result<Self> {
        Ok(Self {
            file: tempfile::tempfile().context(FAULT)?,
            batches: Vec::new(),
        })
    }

    pub fn push(&mut self, batch: &[f32]) -> Result<()> {
        self.batches.push(batch.len());
        write_values(&mut self.file, batch).context(FAULT)
    }

    /// Hands over the batches as they were pushed.
    pub fn replay(mut self, mut take: impl FnMut(&[f32]) -> Result<()>) -> Result<()> {
        self.file.rewind().context(FAULT)?;
        for len in self.batches {
            let mut bytes = vec![[0; 4]; len];
            self.file
                .read_exact(bytes.as_flattened_mut())
                .context(FAULT)?;
            take(&Vec::from_iter(bytes.into_iter().map(f32::from_le_bytes)))?;
        }
        Ok(())
    }
}
