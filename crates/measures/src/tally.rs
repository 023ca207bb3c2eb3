//! Counting labels, for everything that compares two lists of them.

use std::hash::Hash;

use foldhash::HashMap;

/// Numbers labels in order of first appearance.
pub(crate) struct Numbering<'a, L> {
    numbers: HashMap<&'a L, usize>,
    labels: Vec<&'a L>,
}

impl<'a, L: Eq + Hash> Numbering<'a, L> {
    pub(crate) fn new() -> Self {
        Self {
            numbers: HashMap::default(),
            labels: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn number(&mut self, label: &'a L) -> usize {
        match self.numbers.get(label) {
            Some(&number) => number,
            None => self.add(label),
        }
    }

    #[cold]
    fn add(&mut self, label: &'a L) -> usize {
        self.numbers.insert(label, self.labels.len());
        self.labels.push(label);
        self.labels.len() - 1
    }

    pub(crate) fn into_labels(self) -> Vec<&'a L> {
        self.labels
    }
}

/// How often one pair of classes occurs.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub(crate) actual: usize,
    pub(crate) predicted: usize,
    pub(crate) count: u64,
}

/// The classes of two lists, in order of first appearance, and the pairs that occur.
pub(crate) struct Tally<'a, L> {
    pub(crate) classes: Vec<&'a L>,
    pub(crate) cells: Vec<Cell>,
}

impl<'a, L: Eq + Hash> Tally<'a, L> {
    pub(crate) fn new(predicted: &'a [L], actual: &'a [L]) -> Self {
        // The first classes count in a table, which is quick; the rest in a map, which stays small.
        let side = actual.len().isqrt().min(256);
        let mut table = vec![0_u64; side * side];
        let mut overflow = HashMap::<(usize, usize), u64>::default();
        let mut numbering = Numbering::new();
        for (predicted, actual) in predicted.iter().zip(actual) {
            let (row, column) = (numbering.number(actual), numbering.number(predicted));
            if row < side && column < side {
                table[row * side + column] += 1;
            } else {
                *overflow.entry((row, column)).or_default() += 1;
            }
        }
        let cells = (table.into_iter().enumerate())
            .filter(|&(_, count)| count > 0)
            .map(|(position, count)| ((position / side, position % side), count))
            .chain(overflow)
            .map(|((actual, predicted), count)| Cell {
                actual,
                predicted,
                count,
            })
            .collect();
        let classes = numbering.into_labels();
        Self { classes, cells }
    }
}
