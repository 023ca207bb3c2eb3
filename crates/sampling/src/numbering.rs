use std::{collections::HashMap, hash::Hash};

/// Labels replaced by numbers, in order of first appearance.
pub(crate) struct Numbering {
    pub(crate) numbers: Vec<usize>,
    pub(crate) distinct: usize,
}

impl Numbering {
    pub(crate) fn new<L: Eq + Hash>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut seen = HashMap::new();
        let number = |label| {
            let next = seen.len();
            *seen.entry(label).or_insert(next)
        };
        let numbers = labels.into_iter().map(number).collect();
        let distinct = seen.len();
        Self { numbers, distinct }
    }

    /// `count` observations that share one label.
    pub(crate) fn constant(count: usize) -> Self {
        Self {
            numbers: vec![0; count],
            distinct: 1,
        }
    }

    /// The positions that hold each label.
    pub(crate) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.distinct];
        for (position, &number) in self.numbers.iter().enumerate() {
            members[number].push(position);
        }
        members
    }
}
