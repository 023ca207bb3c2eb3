//! Reading many recordings at once, on this process's threads or through a delegate.

use std::ops::Range;

use clip_features::internal::DetailedExtractor;
use clip_features::{Error, Result};
use rayon::prelude::*;
use recordings::Entry;

use super::job::{Decoded, Job};
use super::options::{DataOptions, Stage};
use super::task::{ReadingOutcome, ReadingTask};

/// For each recording, what it gave or why it could not be read.
pub(crate) type Outcomes<T> = Vec<recordings::Result<T>>;

impl Job {
    /// Reads each entry: the `spans` listed for it, or else its windows or all of it.
    pub(crate) fn run<'a>(
        &self,
        entries: &[&'a Entry],
        spans: Option<&[Vec<Range<f64>>]>,
        options: &DataOptions,
    ) -> Result<Outcomes<Decoded>> {
        let spans = |index: usize| spans.map(|spans| &spans[index][..]);
        let decode = |extractor: &mut Option<DetailedExtractor>, index: usize| {
            self.decode(entries[index], spans(index), &options.read, extractor)
        };
        // Another process cannot reach what is in this one's memory.
        let are_files = || !entries.iter().any(|entry| entry.is_in_memory());
        let Some(delegate) = options.delegate.as_ref().filter(|_| are_files()) else {
            return each_recording(entries, options, decode);
        };
        let task = |(index, entry): (usize, &&'a Entry)| {
            (entry.path(), ReadingTask::new(self, spans(index)))
        };
        let outcomes = delegate(entries.iter().enumerate().map(task).collect())?;
        core_types::check::count("outcomes of reading", entries.len(), outcomes.len())?;
        let mut extractor = None;
        let settle = |(index, outcome): (usize, ReadingOutcome)| {
            let decoded = outcome.or_read_here(|| decode(&mut extractor, index));
            of_one_recording(decoded, entries[index])
        };
        outcomes.into_iter().enumerate().map(settle).collect()
    }
}

/// The outcome of `work` for each entry, by its index, with some state that a thread keeps from one
/// to the next. Only a fault that is no one recording's fails the whole.
pub(crate) fn each_recording<S: Default, T: Send>(
    entries: &[&Entry],
    options: &DataOptions,
    work: impl Fn(&mut S, usize) -> Result<T> + Sync + Send,
) -> Result<Outcomes<T>> {
    let step = options.start(Stage::Reading, entries.len());
    let one = |state: &mut S, (index, entry): (usize, &&Entry)| {
        let outcome = work(state, index);
        step();
        of_one_recording(outcome, entry)
    };
    entries
        .par_iter()
        .enumerate()
        // An observer that unwinds stops the other threads too.
        .panic_fuse()
        .map_init(S::default, one)
        .collect()
}

/// Sets a fault of the recording apart from one of the whole job.
fn of_one_recording<T>(outcome: Result<T>, entry: &Entry) -> Result<recordings::Result<T>> {
    match outcome {
        Ok(outcome) => Ok(Ok(outcome)),
        Err(Error::Recording(error)) => Ok(Err(error.in_file(entry.path()))),
        Err(other) => Err(other),
    }
}

/// The entries that could be read, and the number that could not, if those may be skipped.
pub(crate) fn readable<'a, T>(
    entries: &[&'a Entry],
    outcomes: Outcomes<T>,
    options: &DataOptions,
) -> Result<(Vec<(&'a Entry, T)>, usize)> {
    let (mut good, mut bad) = (Vec::new(), Vec::new());
    for (entry, outcome) in entries.iter().zip(outcomes) {
        match outcome {
            Ok(outcome) => good.push((*entry, outcome)),
            Err(error) => bad.push(error),
        }
    }
    if good.is_empty() || !(bad.is_empty() || options.skip_bad) {
        return Err(Error::Unreadable(bad));
    }
    bad.iter().for_each(|error| log::warn!("skipped {error}"));
    Ok((good, bad.len()))
}
