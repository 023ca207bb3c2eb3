//! The recordings of a data set as rows of features.

mod overview;
mod reading;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::{ops::Range, path::Path, time::Duration};

use recordings::Entry;
use xxhash_rust::xxh3::Xxh3;

use crate::{Error, Recipe, Result};

/// One recording, or one window of it.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) entry: Entry,
    seconds: Range<f64>,
    /// Numbers the recordings that could be read, from 0.
    pub(crate) recording: usize,
    /// Of the whole recording's samples, so the container does not matter.
    pub(crate) hash: u64,
}

impl Example {
    /// The recording.
    pub fn path(&self) -> &Path {
        self.entry.path()
    }

    /// Its label, if the data set has labels.
    pub fn label(&self) -> Option<&str> {
        self.entry.label()
    }

    /// Where the example starts and ends in the recording.
    pub fn seconds(&self) -> Range<f64> {
        self.seconds.clone()
    }
}

/// The examples that a model was trained or evaluated on, at least one, with their features.
#[derive(Clone, Debug)]
pub struct Examples {
    pub(crate) recipe: Recipe,
    examples: Vec<Example>,
    features: Vec<f32>,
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
        self.examples.last().map_or(0, |last| last.recording + 1)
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
        let sets = self.identical().into_iter();
        sets.map(|set| set.into_iter().map(Example::path).collect())
            .collect()
    }

    /// Identifies the samples and labels, whatever the files' names, formats and order.
    pub fn fingerprint(&self) -> String {
        let mut parts: Vec<_> = self
            .firsts()
            .map(|e| (e.hash, e.label().unwrap_or("")))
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
        self.examples.iter().map(|example| example.hash).collect()
    }

    /// The length of each example in seconds, rising.
    pub(crate) fn lengths(&self) -> Vec<f64> {
        let mut lengths: Vec<f64> = self
            .examples
            .iter()
            .map(|e| e.seconds.end - e.seconds.start)
            .collect();
        lengths.sort_by(f64::total_cmp);
        lengths
    }

    /// The first example of each recording.
    pub(crate) fn firsts(&self) -> impl Iterator<Item = &Example> {
        let by_recording = self.examples.chunk_by(|a, b| a.recording == b.recording);
        by_recording.map(|windows| &windows[0])
    }

    pub(crate) fn warn_of_duplicates(&self) {
        const SHOWN: usize = 10;
        let sets = self.identical();
        for set in sets.iter().take(SHOWN) {
            let mut names: Vec<_> = set
                .iter()
                .take(4)
                .map(|e| format!("{:?}", e.path()))
                .collect();
            if set.len() > names.len() {
                names.push(format!("{} more", set.len() - names.len()));
            }
            let agree = set.iter().all(|copy| copy.label() == set[0].label());
            let labels = if agree { "" } else { " with different labels" };
            log::warn!(
                "identical recordings{labels}, kept in one fold: {}",
                names.join(", ")
            );
        }
        if sets.len() > SHOWN {
            log::warn!("{} more sets of identical recordings", sets.len() - SHOWN);
        }
    }

    fn identical(&self) -> Vec<Vec<&Example>> {
        let mut first_copy = HashMap::new();
        let mut sets = BTreeMap::<usize, Vec<&Example>>::new();
        for example in self.firsts() {
            let first = *first_copy.entry(example.hash).or_insert(example.recording);
            sets.entry(first).or_default().push(example);
        }
        sets.into_values().filter(|set| set.len() > 1).collect()
    }
}

pub(crate) fn no_labels() -> Error {
    Error::Unsuitable("the recordings have no labels: put each class in a subfolder or give a manifest a label column (to learn from normal recordings alone, train with --anomaly)".into())
}
