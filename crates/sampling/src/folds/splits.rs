//! `for split in &folds`.

use std::{borrow::Cow, iter::FusedIterator, ops::Range};

use super::{Folds, Split};

/// The iterator over the splits of [`Folds`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Splits<'a> {
    remaining: Range<usize>,
    folds: Cow<'a, Folds>,
}

impl<'a> IntoIterator for &'a Folds {
    type Item = Split;
    type IntoIter = Splits<'a>;

    fn into_iter(self) -> Splits<'a> {
        Splits {
            remaining: 0..self.len(),
            folds: Cow::Borrowed(self),
        }
    }
}

impl IntoIterator for Folds {
    type Item = Split;
    type IntoIter = Splits<'static>;

    fn into_iter(self) -> Splits<'static> {
        Splits {
            remaining: 0..self.len(),
            folds: Cow::Owned(self),
        }
    }
}

impl Iterator for Splits<'_> {
    type Item = Split;

    fn next(&mut self) -> Option<Split> {
        self.remaining.next().map(|index| self.folds.build(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for Splits<'_> {
    fn next_back(&mut self) -> Option<Split> {
        self.remaining
            .next_back()
            .map(|index| self.folds.build(index))
    }
}

impl ExactSizeIterator for Splits<'_> {}

impl FusedIterator for Splits<'_> {}
