//! What a call into Rust needs: the interpreter let go, its warnings passed on, and Ctrl-C heard.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};

/// How often long work looks for signals and tells its progress.
pub const TICK: Duration = Duration::from_millis(100);

/// The samples that are worked on between two looks at the clock.
pub const BLOCK: usize = 1 << 16;

thread_local! {
    static WARNINGS: RefCell<Warnings> = RefCell::default();
}

/// What the libraries have logged for one call, on any of its threads.
#[derive(Clone, Default)]
pub struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    pub fn of_this_thread() -> Self {
        // Not on import, because the `earmark` command installs a logger of its own.
        static LOGGING: Once = Once::new();
        LOGGING.call_once(|| {
            if log::set_logger(&Logger).is_ok() {
                log::set_max_level(LevelFilter::Warn);
            }
        });
        WARNINGS.with_borrow(Self::clone)
    }

    /// Sends this thread's later warnings here.
    pub fn collect_here(&self) {
        Self::of_this_thread();
        WARNINGS.set(self.clone());
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn pass_on(&self, py: Python<'_>) -> PyResult<()> {
        for message in self.take() {
            let messages = py.import("earmark._messages")?;
            messages.call_method1("warn", (message,))?;
        }
        Ok(())
    }
}

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= Level::Warn && reports::logging::is_ours(metadata)
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let warnings = Warnings::of_this_thread();
            let mut list = warnings.0.lock().unwrap_or_else(PoisonError::into_inner);
            list.push(record.args().to_string());
        }
    }

    fn flush(&self) {}
}

pub fn warn_of(warnings: &[recordings::Warning]) {
    warnings.iter().for_each(|warning| log::warn!("{warning}"));
}

/// A panic would reach Python as an exception that `except Exception` does not catch.
pub fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(Failure::panic(payload)))
}

/// Runs `work` on this thread while other Python threads go on.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let warnings = Warnings::of_this_thread();
    let outcome = py.detach(|| caught(work));
    warnings.pass_on(py)?;
    outcome
}

/// Lets detached work be stopped, by a signal or by an exception from its observer.
pub struct Ticker {
    observer: Option<Py<PyAny>>,
    last: Instant,
}

impl Ticker {
    pub fn new(observer: Option<Py<PyAny>>) -> Self {
        let last = Instant::now();
        Self { observer, last }
    }

    pub fn tick(&mut self, done: usize, total: Option<u64>) -> Result<()> {
        if self.last.elapsed() < TICK {
            return Ok(());
        }
        Python::attach(|py| {
            py.check_signals()?;
            let tell = |observer: &Py<PyAny>| observer.call1(py, (done, total)).map(drop);
            self.observer.iter().try_for_each(tell)
        })?;
        self.last = Instant::now();
        Ok(())
    }

    /// Hands `frames` to `take` in blocks of whole frames.
    pub fn each_block(
        &mut self,
        frames: &[f32],
        width: usize,
        mut take: impl FnMut(&[f32]) -> Result<()>,
    ) -> Result<()> {
        let (width, mut done) = (width.max(1), 0);
        for block in frames.chunks(BLOCK.div_ceil(width) * width) {
            take(block)?;
            done += block.len() / width;
            self.tick(done, Some((frames.len() / width) as u64))?;
        }
        Ok(())
    }

    /// Hands the rest of a recording to `take`, and passes on the reader's warnings.
    pub fn each_read(
        &mut self,
        reader: &mut recordings::Reader,
        mut take: impl FnMut(&[f32]) -> Result<()>,
    ) -> Result<()> {
        let (total, width, mut done) = (reader.frames(), reader.width(), 0);
        while let Some(block) = reader.next_frames()? {
            take(block)?;
            done += block.len() / width;
            self.tick(done, total)?;
        }
        warn_of(reader.warnings());
        Ok(())
    }
}
