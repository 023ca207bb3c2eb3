//! Folders such as `train`, `test` and `fold1`, which divide a data set and are not its classes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Entry;
use super::search::folders;
use crate::error::quoted;
use crate::warning::Warnings;
use crate::{WarningKind, text};

const TRAINING: &[&str] = &["train", "training"];
const HELD_OUT: &[&str] = &[
    "test",
    "testing",
    "val",
    "valid",
    "validation",
    "dev",
    "eval",
    "evaluation",
    "holdout",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Split {
    Training,
    HeldOut,
    Fold(u32),
}

impl Split {
    /// What a folder's name means, also in forms such as `Train_set`, `source_test` and `fold_01`.
    pub fn named(name: &str) -> Option<Self> {
        let key = text::key(name);
        if let Some(number) = key.strip_prefix("fold") {
            return number.parse().ok().map(Self::Fold);
        }
        let mut word = key.as_str();
        for extra in ["source", "target", "audio", "data", "set"] {
            word = word.trim_start_matches(extra).trim_end_matches(extra);
        }
        let among = |names: &[&str], split| names.contains(&word).then_some(split);
        among(TRAINING, Self::Training).or(among(HELD_OUT, Self::HeldOut))
    }
}

/// The number of levels under `root` at which every folder is a split.
pub(super) fn leading_levels(root: &Path, files: &[PathBuf]) -> usize {
    let is_split_level = |&depth: &usize| {
        let names = files
            .iter()
            .filter_map(|file| folders(root, file).nth(depth));
        let names = BTreeSet::from_iter(names);
        !names.is_empty() && names.iter().all(|name| Split::named(name).is_some())
    };
    (0..).take_while(is_split_level).count()
}

/// A train is also a sound, so beside other classes such a folder stays one.
pub(super) fn report_labels(entries: &[Entry], warnings: &mut Warnings) {
    let labels = BTreeSet::from_iter(entries.iter().filter_map(Entry::label));
    for label in labels.iter().filter(|label| Split::named(label).is_some()) {
        let label = quoted(label);
        warnings.add(WarningKind::Assumed, format!("took the folder {label} for a label, like the folders beside it; if it is a part of the data set, move it or give it by itself"));
    }
}

/// Takes folds from `fold1` and its like, and warns if training and test recordings are mixed.
pub(super) fn assign_folds(root: &Path, entries: &mut [Entry], warnings: &mut Warnings) {
    let (mut folds, mut training, mut held_out) = (Vec::new(), None, None);
    for entry in entries.iter() {
        let mut fold = None;
        for name in folders(root, &entry.path).filter(|name| Some(&**name) != entry.label()) {
            match Split::named(&name) {
                Some(Split::Fold(number)) => fold = fold.or(Some(number)),
                Some(Split::Training) => training = training.or(Some(name)),
                Some(Split::HeldOut) => held_out = held_out.or(Some(name)),
                None => {}
            }
        }
        folds.extend(fold);
    }
    if folds.len() == entries.len() && folds.iter().any(|&fold| fold != folds[0]) {
        for (entry, fold) in entries.iter_mut().zip(folds) {
            entry.fold.get_or_insert_with(|| fold.to_string());
        }
    }
    if let (Some(training), Some(held_out)) = (training, held_out) {
        let (training, held_out) = (quoted(&training), quoted(&held_out));
        warnings.add(WarningKind::Assumed, format!("the folders {training} and {held_out} are not labels, and the recordings of both are used; give one of them to keep them apart"));
    }
}
