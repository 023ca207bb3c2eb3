//! From clip features to class probabilities.

mod batch;
mod blend;
mod members;
mod online;

use std::collections::BTreeSet;

pub(crate) use batch::Batch;
pub(crate) use online::Online;

use crate::{Examples, Result};

/// For each example, a probability for each class.
pub(crate) type Probabilities = Vec<Vec<f64>>;

/// Examples with their classes, by name and by number.
pub(crate) struct Labelled<'a> {
    pub examples: &'a Examples,
    pub labels: Vec<String>,
    /// The distinct labels, sorted.
    pub classes: Vec<String>,
    targets: Vec<usize>,
}

impl<'a> Labelled<'a> {
    pub fn new(examples: &'a Examples) -> Result<Self> {
        let labels = examples.labels()?;
        let classes: Vec<String> = BTreeSet::from_iter(&labels).into_iter().cloned().collect();
        let place = |label| classes.partition_point(|class| class < label);
        let targets = labels.iter().map(place).collect();
        Ok(Self {
            examples,
            labels,
            classes,
            targets,
        })
    }

    fn targets_of(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().map(|&row| self.targets[row]).collect()
    }
}
