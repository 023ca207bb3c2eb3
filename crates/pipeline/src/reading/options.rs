//! How the recordings of a data set are read, and how progress is told.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fmt, path::Path, sync::Arc};

use clip_features::Result;
use model_runtime::EventOptions;
use recordings::ReadOptions;

use super::task::{Delegate, ReadingOutcome, ReadingTask};

/// A step of the work on a data set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Decoding recordings and extracting their features. It counts recordings.
    Reading,
    /// Cross-validating and fitting. It counts models.
    Fitting,
}

/// How far the work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The current step.
    pub stage: Stage,
    /// How many of its items are done.
    pub done: usize,
    /// How many it has.
    pub total: usize,
}

/// How to read a data set for training, evaluation or an update.
#[derive(Clone, Default)]
#[must_use]
pub struct DataOptions {
    pub(crate) read: ReadOptions,
    pub(crate) skip_bad: bool,
    pub(crate) events: EventOptions,
    pub(crate) rpm: Option<f64>,
    pub(super) delegate: Option<Arc<Delegate>>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl DataOptions {
    /// Every recording must be readable, and audio is averaged to mono.
    pub fn new() -> Self {
        Self::default()
    }

    /// The channel to read, and the rate of files that state none.
    pub fn read(mut self, options: ReadOptions) -> Self {
        self.read = options;
        self
    }

    /// Whether to leave out unreadable recordings, with a warning, in place of failing.
    pub fn skip_bad(mut self, skip: bool) -> Self {
        self.skip_bad = skip;
        self
    }

    /// The speed of the shaft in recordings that [state](recordings::Entry::rpm) none. A detector
    /// that learns several speeds allows for speed. What is no number above 0 is no speed.
    pub fn rpm(mut self, rpm: impl Into<Option<f64>>) -> Self {
        self.rpm = rpm.into().filter(|rpm| rpm.is_finite() && *rpm > 0.0);
        self
    }

    /// Which events count in the scores of annotated recordings. By default all do.
    pub fn events(mut self, options: EventOptions) -> Self {
        self.events = options;
        self
    }

    /// Calls `observer`, from any thread, as the work advances.
    ///
    /// To stop the work, unwind from it with [`std::panic::resume_unwind`] and catch that around the
    /// call. Reading then ends with each thread's current recording, and fitting after a few more
    /// fits. No model is changed.
    pub fn on_progress(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Hands the decoding and the features to `delegate`, which may [run](ReadingTask::run_batch) the
    /// tasks in other processes, and gives their outcomes in order. The model is the same.
    ///
    /// This process must reach the files too. It looks at a few to choose the recipe, makes a first
    /// pass over annotated ones, and reads again those that failed, to name the cause.
    pub fn delegate_reading(
        mut self,
        delegate: impl Fn(Vec<(&Path, ReadingTask)>) -> Result<Vec<ReadingOutcome>>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.delegate = Some(Arc::new(delegate));
        self
    }

    /// Starts a stage, and gives the function to call after each of its items.
    pub(crate) fn start(&self, stage: Stage, total: usize) -> impl Fn() + Sync {
        let tell = move |done| {
            if let Some(observer) = &self.observer {
                observer(Progress { stage, done, total });
            }
        };
        tell(0);
        let done = AtomicUsize::new(0);
        move || tell(done.fetch_add(1, Ordering::Relaxed) + 1)
    }
}

impl fmt::Debug for DataOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DataOptions")
            .field("read", &self.read)
            .field("skip_bad", &self.skip_bad)
            .finish_non_exhaustive()
    }
}
