//! The numbers of a data set.

use std::collections::BTreeSet;

use clip_features::{Error, Result};
use recordings::{DataSet, Entry, Setting, Target};

use crate::examples::Examples;

/// More whole numbers than this are seldom the names of classes.
const MOST_NUMBERED_CLASSES: usize = 100;

/// Refuses a data set in which some recording has no number.
pub(crate) fn check_numbers(data: &DataSet) -> Result<()> {
    let Some(entry) = data.entries().iter().find(|entry| entry.number().is_none()) else {
        return Ok(());
    };
    let has = match entry.target() {
        Target::None => "no label".into(),
        Target::Events(_) => "annotations".into(),
        Target::Labels(labels) => format!("the labels {labels:?}"),
        _ => format!("the label {:?}", entry.label().unwrap_or_default()),
    };
    let line = entry
        .line()
        .map_or(String::new(), |line| format!(" (line {line})"));
    Err(Error::Unsuitable(format!(
        "a regressor needs a finite number for each recording, and {:?}{line} has {has}",
        entry.path()
    )))
}

/// The number of each example, once they are [checked](check_numbers).
pub(super) fn numbers(examples: &Examples) -> Vec<f64> {
    examples
        .as_slice()
        .iter()
        .filter_map(|example| example.entry().number())
        .collect()
}

/// Tells one who trains a classifier on numbers that there is a regressor.
pub(crate) fn hint_at_numbers(data: &DataSet) {
    let Some(numbers) = Option::<Vec<f64>>::from_iter(data.entries().iter().map(Entry::number))
    else {
        return;
    };
    let distinct = BTreeSet::from_iter(numbers.iter().map(|number| number.to_bits())).len();
    let are_names = distinct <= MOST_NUMBERED_CLASSES.min(numbers.len() / 2)
        && numbers.iter().all(|number| number.fract() == 0.0);
    let level = if are_names {
        log::Level::Info
    } else {
        log::Level::Warn
    };
    if distinct > 2 {
        log::log!(
            level,
            "the labels are numbers, and each is taken for a class; to estimate a quantity, train with {}",
            Setting::new("regress")
        );
    }
}
