//! Reading the recordings of a data set in other processes.

use std::{fmt, ops::Range, path::Path};

use clip_features::Result;
use recordings::{Entry, ReadOptions};
use serde::{Deserialize, Serialize};

use super::job::{Decoded, Job};

pub(super) type Delegate =
    dyn Fn(Vec<(&Path, ReadingTask)>) -> Result<Vec<ReadingOutcome>> + Send + Sync;

/// What to make of one recording. [`DataOptions::delegate_reading`](crate::DataOptions::delegate_reading)
/// hands these out. The serialised form is only for the same version of this crate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReadingTask {
    job: Job,
    spans: Option<Vec<Range<f64>>>,
}

/// What a [`ReadingTask`] gave. The serialised form is only for the same version of this crate.
#[derive(Serialize, Deserialize)]
pub struct ReadingOutcome(std::result::Result<Decoded, String>);

impl ReadingTask {
    pub(super) fn new(job: &Job, spans: Option<&[Range<f64>]>) -> Self {
        Self {
            job: job.clone(),
            spans: spans.map(<[_]>::to_vec),
        }
    }

    /// Reads each task's recording, which this process finds at the path beside it. A failure is
    /// part of that task's outcome. `options` must be those that were given to
    /// [`DataOptions::read`](crate::DataOptions::read).
    ///
    /// Preparing to read costs as much as many short clips do, and a batch pays for it once.
    pub fn run_batch(
        tasks: &[(impl AsRef<Path>, Self)],
        options: &ReadOptions,
    ) -> Vec<ReadingOutcome> {
        let mut outcomes = Vec::with_capacity(tasks.len());
        for alike in tasks.chunk_by(|(_, a), (_, b)| a.job.extracts_as(&b.job)) {
            let mut extractor = None;
            outcomes.extend(alike.iter().map(|(path, task)| {
                let (entry, spans) = (Entry::new(path.as_ref()), task.spans.as_deref());
                let decoded = task.job.decode(&entry, spans, options, &mut extractor);
                ReadingOutcome(decoded.map_err(|error| error.to_string()))
            }));
        }
        outcomes
    }
}

impl ReadingOutcome {
    /// A second try gives the error its kind and its line in the manifest.
    pub(super) fn or_read_here(self, read: impl FnOnce() -> Result<Decoded>) -> Result<Decoded> {
        self.0.or_else(|cause| {
            read().inspect(|_| log::warn!("read here, after another process failed: {cause}"))
        })
    }
}

impl fmt::Debug for ReadingOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadingOutcome")
            .field("failure", &self.0.as_ref().err())
            .finish_non_exhaustive()
    }
}
