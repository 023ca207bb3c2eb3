//! Work on a data set runs on threads of its own, while the calling thread talks to Python.
//!
//! On Ctrl-C the caller returns at once. The threads never touch the interpreter, and end at their
//! next step, when they find that nobody listens.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};

use pipeline::{DataOptions, Progress, ReadingOutcome, ReadingTask, Stage};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::calls::{TICK, Warnings, caught};
use crate::failure::{Failure, Result};
use crate::model::{decode, encode};

#[derive(FromPyObject)]
pub struct Helpers {
    threads: usize,
    /// Takes the stage, and how many of how many items are done.
    observer: Py<PyAny>,
    /// Takes a list of paths with their encoded tasks, and gives the encoded outcomes.
    delegate: Option<Py<PyAny>>,
}

enum Message<T> {
    Advanced(Progress),
    Read(Vec<(PathBuf, ReadingTask)>, Sender<Vec<ReadingOutcome>>),
    Finished(Result<T>),
}

fn abandon() -> ! {
    resume_unwind(Box::new("the caller has gone"))
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    helpers: &Helpers,
    work: impl FnOnce(DataOptions) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, mut receiver) = mpsc::channel();
    let options = reporting_to(&sender, helpers.delegate.is_some());
    let warnings = Warnings::default();
    let shared = warnings.clone();
    // The global pool would be without its threads in a forked child.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(helpers.threads)
        .start_handler(move |_| shared.collect_here())
        .build()
        .map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?;
    pool.spawn(move || drop(sender.send(Message::Finished(caught(|| work(options))))));
    loop {
        let borrowed = &mut receiver;
        let message = py.detach(move || borrowed.recv_timeout(TICK));
        py.check_signals()?;
        warnings.pass_on(py)?;
        match message {
            Ok(Message::Advanced(progress)) => helpers.tell(py, progress)?,
            Ok(Message::Read(tasks, reply)) => drop(reply.send(helpers.read(py, &tasks)?)),
            Ok(Message::Finished(outcome)) => return outcome,
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(Failure::panic(Box::new(lost.to_string()))),
        }
    }
}

/// Runs work that may wait on a store. On Ctrl-C the caller returns at once, and the flag that the
/// work was given is set, so that it writes nothing afterwards.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Arc<AtomicBool>) -> Result<T> + Send + 'static,
) -> Result<T> {
    let ((sender, mut receiver), cancelled) = (mpsc::channel(), Arc::<AtomicBool>::default());
    let (warnings, flag) = (Warnings::default(), Arc::clone(&cancelled));
    let shared = warnings.clone();
    let spawned = std::thread::Builder::new().spawn(move || {
        shared.collect_here();
        drop(sender.send(caught(|| work(flag))));
    });
    spawned.map_err(|error| PyOSError::new_err(format!("cannot start a thread: {error}")))?;
    loop {
        let borrowed = &mut receiver;
        let message = py.detach(move || borrowed.recv_timeout(TICK));
        let heard = py.check_signals().and_then(|()| warnings.pass_on(py));
        heard.inspect_err(|_| cancelled.store(true, Ordering::SeqCst))?;
        match message {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(Failure::panic(Box::new(lost.to_string()))),
        }
    }
}

fn reporting_to<T: Send + 'static>(sender: &Sender<Message<T>>, delegates: bool) -> DataOptions {
    let sender = sender.clone();
    let send = move |message| sender.send(message).unwrap_or_else(|_| abandon());
    let ask = send.clone();
    let options = DataOptions::new().on_progress(move |step| send(Message::Advanced(step)));
    if !delegates {
        return options;
    }
    options.delegate_reading(move |tasks| {
        let owned = |(path, task): (&Path, _)| (path.to_owned(), task);
        let (reply, outcomes) = mpsc::channel();
        ask(Message::Read(tasks.into_iter().map(owned).collect(), reply));
        Ok(outcomes.recv().unwrap_or_else(|_| abandon()))
    })
}

impl Helpers {
    fn tell(&self, py: Python<'_>, progress: Progress) -> PyResult<()> {
        let stage = match progress.stage {
            Stage::Reading => "reading",
            _ => "fitting",
        };
        let step = (stage, progress.done, progress.total);
        self.observer.call1(py, step).map(drop)
    }

    fn read(
        &self,
        py: Python<'_>,
        tasks: &[(PathBuf, ReadingTask)],
    ) -> Result<Vec<ReadingOutcome>> {
        let Some(delegate) = &self.delegate else {
            return Ok(Vec::new());
        };
        let tasks = tasks
            .iter()
            .map(|(path, task)| Ok((path.as_os_str(), encode(task)?)));
        let tasks = tasks.collect::<Result<Vec<_>>>()?;
        let outcomes: Vec<PyBackedBytes> = delegate.call1(py, (tasks,))?.extract(py)?;
        outcomes.into_iter().map(|bytes| decode(&bytes)).collect()
    }
}
