//! The recordings of a data set as rows of features.

use std::collections::{BTreeMap, BTreeSet};
use std::{path::Path, time::Duration};

use clip_features::{Recipe, Result};
use model_runtime::{channels::Channels, measured::Measured};
use xxhash_rust::xxh3::Xxh3;

use super::example::{Example, Recorded};
use super::targets::no_labels;
use crate::augmentation::Change;

/// The examples that a model was trained or evaluated on, at least one, with their features.
#[derive(Clone, Debug)]
pub struct Examples {
    pub(crate) recipe: Recipe,
    pub(crate) channels: Channels,
    pub(super) examples: Vec<Example>,
    pub(crate) recorded: Vec<Recorded>,
    /// Each row stays where its extractor put it. Gathering them would hold them all twice.
    pub(super) features: Vec<Vec<f32>>,
    /// For each example, the features of a copy for each of `changes`.
    pub(super) copies: Vec<Vec<f32>>,
    pub(crate) changes: Vec<Change>,
    pub(super) source_reason: Option<&'static str>,
    pub(super) skipped: usize,
    pub(crate) already_learned: usize,
    pub(super) decoding: Duration,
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
        self.features[0].len()
    }

    pub(crate) fn row(&self, index: usize) -> &[f32] {
        &self.features[index]
    }

    /// The features of an example's copy under one of the `changes`.
    pub(crate) fn copy(&self, index: usize, change: usize) -> &[f32] {
        &self.copies[index][change * self.width()..][..self.width()]
    }

    /// How many copies of each example are learned too. Those of a sensor are only tested.
    pub(crate) fn learned_copies(&self) -> usize {
        self.changes.len() * usize::from(self.recipe.is_for_sound())
    }

    /// Keeps the examples whose label is `wanted`, unless that leaves none. Tells whether it did.
    pub(crate) fn retain(&mut self, wanted: impl Fn(Option<&str>) -> bool) -> bool {
        let kept = Vec::from_iter(self.examples.iter().map(|example| wanted(example.label())));
        if !kept.contains(&true) {
            return false;
        }
        self.leave_out(&Vec::from_iter((0..kept.len()).filter(|&row| !kept[row])));
        true
    }

    /// Drops the examples with these numbers, which rise.
    pub(crate) fn leave_out(&mut self, rows: &[usize]) {
        fn without<T>(items: &mut Vec<T>, rows: &[usize]) {
            let mut numbers = 0..;
            items.retain(|_| {
                numbers
                    .next()
                    .is_some_and(|row| rows.binary_search(&row).is_err())
            });
        }
        without(&mut self.features, rows);
        without(&mut self.copies, rows);
        without(&mut self.examples, rows);
    }

    pub(crate) fn measured(&self, index: usize) -> Measured<'_> {
        let Example {
            clipped_share, rpm, ..
        } = self.examples[index];
        Measured {
            features: self.row(index),
            clipped_share,
            rpm,
        }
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
            one.original = *first_copy.entry(one.hash).or_insert(number);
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

    /// The length of each example in seconds.
    pub(crate) fn lengths(&self) -> Vec<f64> {
        self.examples.iter().map(Example::duration).collect()
    }

    pub(super) fn identical(&self) -> Vec<Vec<&Recorded>> {
        self.sets(|one| one.hash)
    }

    pub(super) fn near(&self) -> Vec<Vec<&Recorded>> {
        let mut sets = self.sets(|one| one.original as u64);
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

fn paths(sets: Vec<Vec<&Recorded>>) -> Vec<Vec<&Path>> {
    let sets = sets.into_iter();
    sets.map(|set| set.into_iter().map(|one| one.entry.path()).collect())
        .collect()
}
