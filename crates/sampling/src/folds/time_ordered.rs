use serde::{Deserialize, Serialize};

use super::Plan;
use crate::{Error, Folds, Result};

/// Settings for splits that never learn from the future: the test sets are successive runs at
/// the end of the data, and each split learns from what comes before its own.
///
/// ```
/// let folds = sampling::TimeOrdered::new(2).gap(1).split(9)?;
/// let last = folds.get(1).unwrap();
/// assert_eq!((last.train(), last.test()), (&[0, 1, 2, 3, 4][..], &[6, 7, 8][..]));
/// # Ok::<(), sampling::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
#[doc(alias = "TimeSeriesSplit")]
pub struct TimeOrdered {
    folds: usize,
    gap: usize,
    test_size: Option<usize>,
    max_train_size: usize,
}

impl TimeOrdered {
    /// Settings for `folds` splits.
    pub fn new(folds: usize) -> Self {
        Self {
            folds,
            gap: 0,
            test_size: None,
            max_train_size: usize::MAX,
        }
    }

    /// How many observations to leave out before each test set, for windows that overlap.
    pub fn gap(self, gap: usize) -> Self {
        Self { gap, ..self }
    }

    /// The size of each test set. The default is `observations / (folds + 1)`.
    pub fn test_size(self, size: usize) -> Self {
        let test_size = Some(size);
        Self { test_size, ..self }
    }

    /// Learns from only the latest `size` observations. The default is all of them.
    pub fn max_train_size(mut self, size: usize) -> Self {
        self.max_train_size = size;
        self
    }

    /// The splits of `observations` observations, which are in time order.
    ///
    /// # Errors
    /// If the number of folds or a size is 0, or the first split has nothing to learn from.
    pub fn split(&self, observations: usize) -> Result<Folds> {
        let default_size = (observations / self.folds.saturating_add(1)).max(1);
        let test_size = self.test_size.unwrap_or(default_size);
        for (what, value) in [
            ("the number of folds", self.folds),
            ("the test size", test_size),
            ("the largest training size", self.max_train_size),
        ] {
            if value == 0 {
                return Err(Error::invalid(what, 0, "at least 1"));
            }
        }
        let tested = self.folds.saturating_mul(test_size);
        let reserved = tested.saturating_add(self.gap);
        if observations <= reserved {
            let (what, folds, gap) = ("the number of observations", self.folds, self.gap);
            let expected = format!(
                "more than {reserved}, for {folds} test sets of {test_size} and a gap of {gap}"
            );
            return Err(Error::invalid(what, observations, expected));
        }
        let ranges = |fold| {
            let start = observations - tested + fold * test_size;
            let end: usize = start - self.gap;
            let train = end.saturating_sub(self.max_train_size)..end;
            (train, start..start + test_size)
        };
        let plan = Plan::Ranges((0..self.folds).map(ranges).collect());
        Ok(Folds { observations, plan })
    }
}
