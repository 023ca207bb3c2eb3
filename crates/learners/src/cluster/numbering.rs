//! Cluster numbers that start at 0 and leave no gaps.

use core_types::Result;

use crate::{distance::Points, setting, table::Table};

/// Renumbers clusters without changing their order, and returns the old number of each.
pub(super) fn close_gaps(labels: &mut [usize]) -> Vec<usize> {
    let mut used = labels.to_vec();
    used.sort_unstable();
    used.dedup();
    for label in labels {
        *label = used.partition_point(|old| old < label);
    }
    used
}

/// The centres that are nearest to some row, and each row's number among them.
pub(super) fn assign(x: &Table, centres: &Table) -> (Points, Vec<usize>) {
    let mut labels = Points::new(centres).nearest_to_each(x);
    let used = close_gaps(&mut labels);
    (Points::new(&centres.select(used)), labels)
}

pub(super) fn check_no_gaps(labels: &[usize]) -> Result<()> {
    let used = close_gaps(&mut labels.to_vec());
    let holds = used.last().is_some_and(|&last| last == used.len() - 1);
    let found = format_args!("{used:?}");
    setting::require(
        holds,
        "the set of clusters",
        found,
        "numbers from 0 without gaps",
    )
}

/// Groups of items, each known by its first member.
pub(super) struct Groups(Vec<usize>);

impl Groups {
    pub fn singletons(count: usize) -> Self {
        Self((0..count).collect())
    }

    fn leader(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Whether the two were apart until now.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }

    /// Each item's group, numbered in order of first appearance.
    pub fn labels(mut self) -> Vec<usize> {
        let mut labels: Vec<usize> = (0..self.0.len()).map(|item| self.leader(item)).collect();
        close_gaps(&mut labels);
        labels
    }
}
