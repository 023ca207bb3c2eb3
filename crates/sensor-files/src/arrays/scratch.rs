//! Gathers signals that a file stores in pieces, each into one run of a temporary file.
//!
//! The pieces of different signals come in any order, so streaming them side by side would take
//! either memory for all that lies between them, or a pass over the file for each signal.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use decoding::input::Input;
use signals::{Error, ErrorKind, Result};

/// The bytes that all the runs together hold back, so that small pieces are written at once.
const HELD_BYTES: usize = 1 << 21;

struct Run {
    start: u64,
    written: u64,
    held: Vec<u8>,
}

pub(super) struct Scratch {
    /// Made once a run outgrows memory.
    file: Option<File>,
    runs: Vec<Run>,
}

fn unwritable(error: io::Error) -> Error {
    let message = format!("cannot keep its samples in a temporary file: {error}");
    Error::new(ErrorKind::Io, message)
}

impl Scratch {
    /// Room for runs of at most so many bytes.
    pub fn new(lengths: impl Iterator<Item = u64>) -> Self {
        let mut end = 0_u64;
        let run = |length: u64| {
            let start = end;
            end = end.saturating_add(length);
            Run {
                start,
                written: 0,
                held: Vec::new(),
            }
        };
        Self {
            runs: lengths.map(run).collect(),
            file: None,
        }
    }

    /// The bytes in a run so far.
    pub fn len(&self, run: usize) -> u64 {
        self.runs[run].written + self.runs[run].held.len() as u64
    }

    pub fn push(&mut self, run: usize, bytes: &[u8]) -> Result<()> {
        self.runs[run].held.extend_from_slice(bytes);
        if self.runs[run].held.len() >= HELD_BYTES / self.runs.len() {
            self.flush(run).map_err(unwritable)?;
        }
        Ok(())
    }

    fn flush(&mut self, run: usize) -> io::Result<()> {
        let run = &mut self.runs[run];
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.seek(SeekFrom::Start(run.start + run.written))?;
        file.write_all(&run.held)?;
        run.written += std::mem::take(&mut run.held).len() as u64;
        Ok(())
    }

    /// The bytes of each run.
    pub fn finish(mut self) -> Result<Vec<Input>> {
        if self.file.is_some() {
            (0..self.runs.len())
                .try_for_each(|run| self.flush(run))
                .map_err(unwritable)?;
        }
        let Some(file) = self.file else {
            return self
                .runs
                .into_iter()
                .map(|run| Input::of_bytes(run.held))
                .collect();
        };
        let len = file.metadata()?.len();
        let whole = Input::of(file, len)?;
        let part = |run: &Run| {
            let mut part = whole.clone();
            part.narrow(run.start, run.written);
            part
        };
        Ok(self.runs.iter().map(part).collect())
    }
}
