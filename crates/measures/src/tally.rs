//! Counting labels, for everything that compares two lists of them.

use std::hash::Hash;

use foldhash::HashMap;

use crate::label_cache::LabelCache;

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
    /// The lists have one length, at least 1.
    pub(crate) fn new(predicted: &'a [L], actual: &'a [L]) -> Self {
        // The first classes count in a table, which is quick and no larger than the input; the rest
        // in a map. An odd side keeps the rows from competing for the same cache lines.
        let side = actual.len().isqrt().min(1024) | 1;
        let mut table = vec![0_u64; side * side];
        let mut overflow = HashMap::<(usize, usize), u64>::default();
        let mut numbering = Numbering::new();
        let mut cache = LabelCache::new(&actual[0], actual.len());
        let mut at = 0;
        while at < actual.len() {
            let (row, column) = (
                numbering.number(&actual[at]),
                numbering.number(&predicted[at]),
            );
            if row < side && column < side {
                table[row * side + column] += 1;
                cache.remember(&actual[at], row);
                cache.remember(&predicted[at], column);
            } else {
                *overflow.entry((row, column)).or_default() += 1;
            }
            at += 1;
            at += count_cached(&predicted[at..], &actual[at..], &cache, &mut table, side);
        }
        let classes = numbering.into_labels();
        let used = side.min(classes.len());
        let cells = (0..used)
            .flat_map(|row| (0..used).map(move |column| (row, column)))
            .map(|(row, column)| ((row, column), table[row * side + column]))
            .filter(|&(_, count)| count > 0)
            .chain(overflow)
            .map(|((actual, predicted), count)| Cell {
                actual,
                predicted,
                count,
            })
            .collect();
        Self { classes, cells }
    }
}

/// Counts pairs up to the first with a label that is not cached, and returns how many. On its own,
/// with no call in it, the loop keeps all its state in registers.
#[inline(never)]
fn count_cached<L: Eq + Hash>(
    predicted: &[L],
    actual: &[L],
    cache: &LabelCache<'_, L>,
    table: &mut [u64],
    side: usize,
) -> usize {
    for (counted, (predicted, actual)) in predicted.iter().zip(actual).enumerate() {
        let (Some(row), Some(column)) = (cache.get(actual), cache.get(predicted)) else {
            return counted;
        };
        table[row * side + column] += 1;
    }
    actual.len()
}
