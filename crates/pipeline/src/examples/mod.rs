//! The recordings of a data set as rows of features.

mod annotated;
mod copies;
mod elsewhere;
mod job;
mod options;
mod overview;
mod probe;
mod reading;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};
use std::{ops::Range, path::Path, sync::Arc, time::Duration};

use recordings::Entry;
use xxhash_rust::xxh3::Xxh3;

pub(crate) use annotated::{Background, Scheme};
pub(crate) use copies::Kin;
pub use elsewhere::{ReadingOutcome, ReadingTask};
pub(crate) use job::Job;
pub use options::{DataOptions, Progress, Stage};
pub(crate) use reading::{Annotated, Request};

use crate::signal::Channels;
use crate::{Change, Error, Recipe, Result};

/// One recording, one window of it, or one annotated stretch.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) entry: Arc<Entry>,
    label: Option<String>,
    seconds: Range<f64>,
    /// Numbers the recordings that could be read, from 0.
    pub(crate) recording: usize,
    /// Of the whole recording's samples, so the container does not matter.
    pub(crate) hash: u64,
    pub(crate) is_steady: bool,
    lost_share: f64,
}

/// A recording that could be read.
#[derive(Clone, Debug)]
pub(crate) struct Recorded {
    pub entry: Arc<Entry>,
    pub hash: u64,
    rate: f64,
    /// The first recording of which it is a copy or a near copy, or else its own number.
    pub kin: usize,
}

impl Example {
    /// The recording.
    pub fn path(&self) -> &Path {
        self.entry.path()
    }

    /// Its label, if the data set has labels.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// Where the example starts and ends in the recording.
    pub fn seconds(&self) -> Range<f64> {
        self.seconds.clone()
    }

    pub(crate) fn duration(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }
}

/// The examples that a model was trained or evaluated on, at least one, with their features.
#[derive(Clone, Debug)]
pub struct Examples {
    pub(crate) recipe: Recipe,
    pub(crate) channels: Channels,
    examples: Vec<Example>,
    pub(crate) recorded: Vec<Recorded>,
    features: Vec<f32>,
    /// For each example, the features of a copy for each of `changes`.
    copies: Vec<f32>,
    pub(crate) changes: Vec<Change>,
    source_reason: Option<&'static str>,
    skipped: usize,
    pub(crate) already_learned: usize,
    decoding: Duration,
}

impl Examples {
    /// The examples, in the order of the data set.
    pub fn as_slice(&self) -> &[Example] {
        &self.examples
    }

    /// The number of recordings that the examples come from.
    pub fn recordings(&self) -> usize {
        self.recorded.len()
    }

    /// The number of recordings that were left out because they could not be read.
    pub fn skipped(&self) -> usize {
        self.skipped
    }

    /// In an evaluation or an update, the number of recordings that the model had learned before.
    pub fn already_learned(&self) -> usize {
        self.already_learned
    }

    /// The wall-clock time that went into decoding, as its share of the threads' work.
    pub fn decoding_time(&self) -> Duration {
        self.decoding
    }

    /// Each set of recordings that have the same samples.
    pub fn duplicates(&self) -> Vec<Vec<&Path>> {
        paths(self.identical())
    }

    /// In training, each set of recordings that differ only by gain, a shift, trimming, resampling
    /// or compression.
    pub fn near_copies(&self) -> Vec<Vec<&Path>> {
        paths(self.near())
    }

    /// In training, why the recordings were taken to be from the recipe's
    /// [source](Recipe::source), as a phrase.
    pub fn source_reason(&self) -> Option<&str> {
        self.source_reason
    }

    /// Identifies the samples and labels, whatever the files' names, formats and order.
    pub fn fingerprint(&self) -> String {
        let mut parts: Vec<_> = self
            .recorded
            .iter()
            .map(|one| (one.hash, one.described()))
            .collect();
        parts.sort_unstable();
        let mut fingerprint = Xxh3::new();
        for (hash, label) in parts {
            fingerprint.update(&hash.to_le_bytes());
            fingerprint.update(&(label.len() as u64).to_le_bytes());
            fingerprint.update(label.as_bytes());
        }
        format!("{:032x}", fingerprint.digest128())
    }

    pub(crate) fn len(&self) -> usize {
        self.examples.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.features.len() / self.len()
    }

    pub(crate) fn features(&self) -> &[f32] {
        &self.features
    }

    pub(crate) fn row(&self, index: usize) -> &[f32] {
        &self.features[index * self.width()..][..self.width()]
    }

    /// The features of an example's copy under one of the `changes`.
    pub(crate) fn copy(&self, index: usize, change: usize) -> &[f32] {
        &self.copies[(index * self.changes.len() + change) * self.width()..][..self.width()]
    }

    /// How many copies of each example are learned too. Those of a sensor are only tested.
    pub(crate) fn learned_copies(&self) -> usize {
        self.changes.len() * usize::from(self.recipe.is_for_sound())
    }

    /// Keeps the examples whose label is `wanted`, unless that leaves none. Tells whether it did.
    pub(crate) fn retain(&mut self, wanted: impl Fn(Option<&str>) -> bool) -> bool {
        let rows = (0..self.len()).filter(|&row| wanted(self.examples[row].label()));
        let rows: Vec<usize> = rows.collect();
        if rows.is_empty() {
            return false;
        }
        let changes = 0..self.changes.len();
        let copies = rows
            .iter()
            .flat_map(|&row| changes.clone().map(move |change| (row, change)));
        self.copies = copies
            .flat_map(|(row, change)| self.copy(row, change))
            .copied()
            .collect();
        self.features = self.select(&rows);
        self.examples.retain(|example| wanted(example.label()));
        true
    }

    pub(crate) fn take_all_for_normal(&mut self) {
        self.examples
            .iter_mut()
            .for_each(|example| example.label = None);
    }

    /// Takes only identical recordings for copies. Tells whether there were others.
    pub(crate) fn forget_near_copies(&mut self) -> bool {
        let had_some = !self.near().is_empty();
        let mut first_copy = BTreeMap::new();
        for (number, one) in self.recorded.iter_mut().enumerate() {
            one.kin = *first_copy.entry(one.hash).or_insert(number);
        }
        had_some
    }

    /// The features of some examples, row after row.
    pub(crate) fn select(&self, rows: &[usize]) -> Vec<f32> {
        let mut selected = Vec::with_capacity(rows.len() * self.width());
        rows.iter()
            .for_each(|&row| selected.extend_from_slice(self.row(row)));
        selected
    }

    /// The label of each example.
    pub(crate) fn labels(&self) -> Result<Vec<String>> {
        let labels = self.examples.iter().map(|e| e.label().map(str::to_owned));
        labels.collect::<Option<_>>().ok_or_else(no_labels)
    }

    /// The hash of each distinct recording.
    pub(crate) fn hashes(&self) -> BTreeSet<u64> {
        self.recorded.iter().map(|one| one.hash).collect()
    }

    /// The length of each example in seconds, rising.
    pub(crate) fn lengths(&self) -> Vec<f64> {
        let mut lengths: Vec<f64> = self.examples.iter().map(Example::duration).collect();
        lengths.sort_by(f64::total_cmp);
        lengths
    }

    fn identical(&self) -> Vec<Vec<&Recorded>> {
        self.sets(|one| one.hash)
    }

    fn near(&self) -> Vec<Vec<&Recorded>> {
        let mut sets = self.sets(|one| one.kin as u64);
        sets.retain(|set| set.iter().any(|one| one.hash != set[0].hash));
        sets
    }

    /// The sets of several recordings with one key, in the order of the data set.
    fn sets(&self, key: impl Fn(&Recorded) -> u64) -> Vec<Vec<&Recorded>> {
        let (mut firsts, mut sets) = (BTreeMap::new(), BTreeMap::<usize, Vec<_>>::new());
        for (number, one) in self.recorded.iter().enumerate() {
            let first = *firsts.entry(key(one)).or_insert(number);
            sets.entry(first).or_default().push(one);
        }
        sets.into_values().filter(|set| set.len() > 1).collect()
    }
}

impl Recorded {
    /// Its label, or its annotations.
    fn described(&self) -> String {
        let events = self.entry.annotations().unwrap_or_default().iter();
        let events =
            events.map(|event| format!("{} {} {:?}", event.start(), event.end(), event.label()));
        self.entry
            .label()
            .map(String::from)
            .into_iter()
            .chain(events)
            .collect()
    }
}

/// At most `most` of `items`, evenly spaced.
fn some_of<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let count = most.min(items.len());
    let middle_of = |part: usize| items[(2 * part + 1) * items.len() / (2 * count)].clone();
    (0..count).map(middle_of).collect()
}

fn paths(sets: Vec<Vec<&Recorded>>) -> Vec<Vec<&Path>> {
    let sets = sets.into_iter();
    sets.map(|set| set.into_iter().map(|one| one.entry.path()).collect())
        .collect()
}

pub(crate) fn no_labels() -> Error {
    Error::Unsuitable("the recordings have no labels: put each class in a subfolder or give a manifest a label column (to learn from normal recordings alone, train with the `anomaly` setting)".into())
}
