//! Working through many recordings in parallel, with their lines and faults in order.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use pipeline::{Model, ReadOptions, Reader};
use rayon::prelude::*;
use recordings::find_recordings;
use tempfile::SpooledTempFile;

use super::answers::warn_of_rate;
use crate::arguments::load_data;
use crate::console::Bar;
use crate::failure::AlreadyReported;

/// Lines that wait for their turn go to a temporary file past this many bytes.
const HELD_IN_MEMORY: usize = 1 << 16;

/// Recordings without labels.
#[derive(clap::Args)]
pub struct Paths {
    /// Recordings, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Take each PATH for a manifest, whose files lie at any depth under this folder
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

impl Paths {
    /// A path that gives no recordings is reported at once, and fails the batch at its end.
    pub fn list(&self) -> Batch {
        let mut batch = Batch::of(Vec::new());
        for given in &self.paths {
            match self.recordings_in(given) {
                Ok(found) => batch.paths.extend(found),
                Err(error) => batch.fail(given, &error.into()),
            }
        }
        batch
    }

    /// Whether the command line names one recording, and nothing that might hold more.
    pub fn is_single(&self) -> bool {
        matches!(&self.paths[..], [only] if self.root.is_none() && !only.is_dir())
    }

    fn recordings_in(&self, given: &Path) -> recordings::Result<Vec<PathBuf>> {
        let Some(root) = &self.root else {
            return find_recordings([given]);
        };
        let data = load_data(given, Some(root))?;
        let entries = data.entries().iter();
        Ok(entries.map(|entry| entry.path().into()).collect())
    }
}

pub struct Batch {
    pub paths: Vec<PathBuf>,
    has_failed: AtomicBool,
}

impl Batch {
    pub fn of(paths: Vec<PathBuf>) -> Self {
        let has_failed = AtomicBool::new(false);
        Self { paths, has_failed }
    }

    /// Runs `work` on several recordings at a time. Their lines reach `print`, and their results
    /// `take`, in the order of the paths. A recording's fault is reported and the others go on; a
    /// fault of the output ends the run.
    pub fn run<T: Send>(
        &self,
        print: impl Fn(&str) -> io::Result<()> + Sync,
        work: impl Fn(&mut Job<'_>) -> Result<T> + Sync,
        take: impl FnMut(T) + Send,
    ) -> Result<()> {
        let turns = Turns {
            current: AtomicUsize::new(0),
            is_closed: AtomicBool::new(false),
            bar: Bar::counting("reading", self.paths.len() as u64),
            print: &print,
        };
        let queue = Mutex::new((BTreeMap::new(), take, None));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let handle = |index: usize| {
            let mut job = Job::new(index, &self.paths[index], &turns);
            let outcome = work(&mut job);
            turns.bar.advance(1);
            let (finished, take, fault) = &mut *lock();
            finished.insert(index, (job, outcome));
            while let Some((mut job, outcome)) = finished.remove(&turns.current()) {
                let mut output = job.release();
                match outcome {
                    Ok(result) => take(result),
                    Err(error) if error.is::<io::Error>() => output = output.and(Err(error)),
                    // With the output closed, the faults that are known by now are still told.
                    Err(error) => self.fail(job.path, &error),
                }
                if let Err(error) = output {
                    turns.is_closed.store(true, Ordering::Relaxed);
                    fault.get_or_insert(error);
                }
                turns.current.fetch_add(1, Ordering::Release);
            }
        };
        // A bounded number wait behind a slow recording, since each may hold a file open.
        let at_once = 16 * rayon::current_num_threads();
        for first in (0..self.paths.len()).step_by(at_once) {
            let end = self.paths.len().min(first + at_once);
            (first..end).par_bridge().for_each(handle);
            if let Some(fault) = lock().2.take() {
                return Err(fault);
            }
        }
        Ok(())
    }

    /// Fails if any recording has.
    pub fn finish(self) -> Result<()> {
        ensure!(!self.has_failed.into_inner(), AlreadyReported);
        Ok(())
    }

    fn fail(&self, path: &Path, error: &anyhow::Error) {
        let reading = match error.downcast_ref() {
            Some(pipeline::Error::Recording(error)) => Some(error),
            _ => error.downcast_ref::<recordings::Error>(),
        };
        match reading.and_then(recordings::Error::path) {
            Some(_) => log::error!("{error}"),
            None => log::error!("{}: {error}", path.display()),
        }
        self.has_failed.store(true, Ordering::Relaxed);
    }
}

struct Turns<'a> {
    /// The recording whose lines may be printed now.
    current: AtomicUsize,
    is_closed: AtomicBool,
    bar: Bar,
    print: &'a (dyn Fn(&str) -> io::Result<()> + Sync),
}

impl Turns<'_> {
    fn current(&self) -> usize {
        self.current.load(Ordering::Acquire)
    }
}

/// The work on one recording.
pub struct Job<'a> {
    pub index: usize,
    pub path: &'a Path,
    held: Option<BufWriter<SpooledTempFile>>,
    turns: &'a Turns<'a>,
}

impl<'a> Job<'a> {
    fn new(index: usize, path: &'a Path, turns: &'a Turns<'a>) -> Self {
        Self {
            index,
            path,
            held: None,
            turns,
        }
    }

    pub fn open(&self, model: &Model, options: &ReadOptions) -> Result<Reader> {
        let reader = model.open(self.path, options)?;
        warn_of_rate(model, reader.rate(), self.path.display());
        Ok(reader)
    }

    /// Prints a line at once if all earlier recordings are done, and else holds it back.
    pub fn print(&mut self, line: &str) -> Result<()> {
        if self.turns.is_closed.load(Ordering::Relaxed) {
            return Err(io::Error::from(io::ErrorKind::BrokenPipe).into());
        }
        if self.turns.current() == self.index {
            self.release()?;
            return Ok(self.aside(|| (self.turns.print)(line))?);
        }
        let spool = || BufWriter::new(tempfile::spooled_tempfile(HELD_IN_MEMORY));
        writeln!(self.held.get_or_insert_with(spool), "{line}")
            .context("cannot write a temporary file")
    }

    /// Runs `print` with the progress bar out of the way.
    pub fn aside<R>(&self, print: impl FnOnce() -> R) -> R {
        self.turns.bar.aside(print)
    }

    fn release(&mut self) -> Result<()> {
        let Some(held) = self.held.take() else {
            return Ok(());
        };
        let mut held = held.into_inner().map_err(|error| error.into_error())?;
        held.rewind()?;
        let mut lines = BufReader::new(held).lines();
        Ok(self.aside(|| lines.try_for_each(|line| (self.turns.print)(&line?)))?)
    }
}
