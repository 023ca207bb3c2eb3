use std::{fmt, iter::FusedIterator, ops::Range};

use core_types::check;

use crate::{Folds, Observations, Result};

/// [`Folds`] bound to their data: an iterator over `(train, test)` copies of it.
///
/// ```
/// let (x, y) = ([0.1, 0.2, 0.3, 0.4], ["a", "b", "a", "b"]);
/// let folds = sampling::KFold::new(2).stratified(&y)?;
/// for ((x_train, _), (_, y_test)) in folds.bind(&(&x, &y))? {
///     assert_eq!(x_train.len(), 2);
///     assert!(y_test.contains(&"a") && y_test.contains(&"b"));
/// }
/// # Ok::<(), sampling::Error>(())
/// ```
#[must_use]
pub struct SamplerWithData<'a, D: ?Sized> {
    folds: &'a Folds,
    data: &'a D,
    remaining: Range<usize>,
}

impl<'a, D: Observations + ?Sized> SamplerWithData<'a, D> {
    pub(super) fn new(folds: &'a Folds, data: &'a D) -> Result<Self> {
        check::count("observations", folds.observations, data.observations()?)?;
        Ok(Self {
            folds,
            data,
            remaining: 0..folds.len(),
        })
    }

    pub(crate) fn parts(&self, index: usize) -> (D::Subset, D::Subset) {
        let split = self.folds.build(index);
        let train = self.data.subset(split.train());
        (train, self.data.subset(split.test()))
    }
}

impl<D: Observations + ?Sized> Iterator for SamplerWithData<'_, D> {
    type Item = (D::Subset, D::Subset);

    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.remaining.nth(skipped).map(|index| self.parts(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<D: Observations + ?Sized> ExactSizeIterator for SamplerWithData<'_, D> {}

impl<D: Observations + ?Sized> FusedIterator for SamplerWithData<'_, D> {}

impl<D: ?Sized> Clone for SamplerWithData<'_, D> {
    fn clone(&self) -> Self {
        let remaining = self.remaining.clone();
        Self { remaining, ..*self }
    }
}

impl<D: ?Sized> fmt::Debug for SamplerWithData<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SamplerWithData")
            .field("remaining", &self.remaining)
            .finish_non_exhaustive()
    }
}
