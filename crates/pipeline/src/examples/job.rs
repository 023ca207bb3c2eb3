//! Decoding recordings and extracting their features, in parallel.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use recordings::{Entry, ReadOptions, Reader};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::{ReadingOutcome, ReadingTask};
use crate::changes::Copier;
use crate::signal::{Channels, Clip, Intake, Spans, Windows};
use crate::{DataOptions, Error, Extractor, Recipe, Result, Signal, Stage};

/// All that decides what is made of a recording.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub recipe: Recipe,
    pub channels: Channels,
    /// The length of the windows to cut, if any.
    pub window: Option<f64>,
    /// Present if the examples are to be learned.
    pub copier: Option<Copier>,
    /// Whether the model is yet to be trained, so that its channels come from these recordings.
    pub is_new: bool,
}

/// One recording, decoded.
#[derive(Serialize, Deserialize)]
pub(super) struct Decoded {
    pub rate: f64,
    pub hash: u64,
    pub clips: Vec<Clip>,
    /// Whether none of its channels has a name that the job knows.
    pub has_other_names: bool,
    /// Each with a name for its kind.
    pub warnings: Vec<(String, String)>,
    pub decoding: Duration,
    pub elapsed: Duration,
}

/// For each recording, what it gave or why it could not be read.
pub(super) type Outcomes<T> = Vec<recordings::Result<T>>;

impl Job {
    /// Reads each entry: the `spans` listed for it, or else its windows or all of it.
    pub(super) fn run<'a>(
        &self,
        entries: &[&'a Entry],
        spans: Option<&[Vec<Range<f64>>]>,
        options: &DataOptions,
    ) -> Result<Outcomes<Decoded>> {
        let spans = |index: usize| spans.map(|spans| &spans[index][..]);
        let decode = |extractor: &mut Option<Extractor>, index: usize| {
            self.decode(entries[index], spans(index), &options.read, extractor)
        };
        let Some(delegate) = &options.delegate else {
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

    /// Opens a recording with the job's channels.
    pub(super) fn open(&self, entry: &Entry, given: &ReadOptions) -> Result<(Reader, Intake)> {
        let reader = entry.open(&match self.is_new {
            true => Channels::for_training(given),
            false => self.channels.read_options(given),
        })?;
        let signal = Signal::from(&reader);
        let may_differ = match self.is_new {
            true => self.channels.are_foreign_to(&signal),
            false => given.chooses_channels(),
        };
        self.channels.warn_of_stand_in(reader.chosen());
        if !may_differ {
            self.channels.check_names(&signal)?;
        }
        Ok((reader, self.channels.intake(&signal)?))
    }

    fn extractor(&self) -> Result<Extractor> {
        Ok(Extractor::new(&self.recipe, self.recipe.rate())?.for_training(self.copier.clone()))
    }

    pub(super) fn extracts_as(&self, other: &Self) -> bool {
        self.recipe == other.recipe && self.copier == other.copier
    }

    /// `spare` keeps the extractor from one recording to the next.
    pub(super) fn decode(
        &self,
        entry: &Entry,
        spans: Option<&[Range<f64>]>,
        given: &ReadOptions,
        spare: &mut Option<Extractor>,
    ) -> Result<Decoded> {
        let extractor = match spare {
            Some(extractor) => extractor,
            None => spare.insert(self.extractor()?),
        };
        let started = Instant::now();
        let (mut reader, mut intake) = self.open(entry, given)?;
        let (mut decoding, rate) = (started.elapsed(), reader.rate());
        extractor.restart(rate)?;
        let mut windows = Windows::new(rate, self.window, None);
        let mut spans = spans.map(|spans| Spans::new(spans, rate, extractor.width()));
        let (mut clips, mut hash) = (Vec::new(), Xxh3::new());
        loop {
            let asked = Instant::now();
            let block = reader.next_frames()?;
            decoding += asked.elapsed();
            let Some(block) = block else { break };
            let frames = intake.take(block)?;
            hash.update(bytemuck::cast_slice(frames));
            clips.extend(match &mut spans {
                Some(spans) => spans.push(frames, extractor)?,
                None => windows.push(frames, extractor)?,
            });
        }
        match &mut spans {
            Some(spans) => clips.extend(spans.finish(extractor)?),
            None => clips.extend(windows.finish(extractor)?),
        }
        Ok(Decoded {
            rate,
            hash: hash.digest(),
            clips,
            has_other_names: self.channels.are_foreign_to(&Signal::from(&reader)),
            warnings: reader
                .warnings()
                .iter()
                .map(|w| (format!("{:?}", w.kind()), w.to_string()))
                .collect(),
            decoding,
            elapsed: started.elapsed(),
        })
    }
}

/// The outcome of `work` for each entry, by its index, with some state that a thread keeps from one
/// to the next. Only a fault that is no one recording's fails the whole.
pub(super) fn each_recording<S: Default, T: Send>(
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
pub(super) fn readable<'a, T>(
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
