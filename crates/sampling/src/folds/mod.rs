//! The splits of a cross-validation, and the rules that make them.

mod bound;
mod grouped;
mod k_fold;
mod splits;
mod stored;
mod time_ordered;

use std::{collections::BTreeSet, ops::Range};

pub use bound::SamplerWithData;
pub use k_fold::KFold;
use serde::{Deserialize, Serialize};
pub use splits::Splits;
pub use time_ordered::TimeOrdered;

use crate::{Error, Observations, Result};

/// One division into observations to learn from and observations to test on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "stored::StoredSplit")]
pub struct Split {
    train: Vec<usize>,
    test: Vec<usize>,
}

impl Split {
    /// The indices to learn from, in rising order. There is at least one.
    pub fn train(&self) -> &[usize] {
        &self.train
    }

    /// The indices to test on, in rising order. There is at least one.
    pub fn test(&self) -> &[usize] {
        &self.test
    }
}

/// The splits of a cross-validation, from [`KFold`], [`TimeOrdered`] or a constructor here.
///
/// A [`Split`] is built when it is asked for, so memory does not grow with the number of folds.
///
/// ```
/// let folds = sampling::Folds::leave_one_group_out(&["theo", "george", "theo"])?;
/// let tests: Vec<_> = folds.iter().map(|split| split.test().to_vec()).collect();
/// assert_eq!(tests, [vec![1], vec![0, 2]]);
/// # Ok::<(), sampling::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "stored::StoredFolds")]
pub struct Folds {
    observations: usize,
    plan: Plan,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Plan {
    /// For each repeat, the fold that tests each observation.
    Assigned {
        folds: usize,
        repeats: Vec<Vec<usize>>,
    },
    /// The training and test range of each split.
    Ranges(Vec<(Range<usize>, Range<usize>)>),
    Listed(Vec<Split>),
}

impl Folds {
    /// One split for each distinct group, in the groups' sorted order, that tests on that group.
    ///
    /// For predefined folds, pass each observation's fold as its group.
    ///
    /// # Errors
    /// If there are fewer than two groups.
    #[doc(alias = "predefined")]
    pub fn leave_one_group_out<G: Ord>(groups: &[G]) -> Result<Self> {
        let sorted = Vec::from_iter(BTreeSet::from_iter(groups));
        if sorted.len() < 2 {
            let found = sorted.len();
            return Err(Error::invalid("the number of groups", found, "at least 2"));
        }
        let fold = |group| sorted.partition_point(|&other| other < group);
        let assignment = groups.iter().map(fold).collect();
        Ok(Self::assigned(groups.len(), sorted.len(), vec![assignment]))
    }

    /// Splits of your own making, each a pair of training and test indices.
    ///
    /// # Errors
    /// If there is no split, a side is empty, an index is not below `observations`, or an
    /// observation is on both sides of a split.
    pub fn from_splits(
        observations: usize,
        splits: impl IntoIterator<Item = (Vec<usize>, Vec<usize>)>,
    ) -> Result<Self> {
        let checked = |(train, test)| checked_split(train, test, observations);
        let splits: Vec<Split> = splits.into_iter().map(checked).collect::<Result<_>>()?;
        if splits.is_empty() {
            let what = "the list of splits";
            return Err(Error::Empty { what });
        }
        let plan = Plan::Listed(splits);
        Ok(Self { observations, plan })
    }

    /// The number of splits, over all repeats. There is at least one.
    #[expect(clippy::len_without_is_empty, reason = "never empty")]
    pub fn len(&self) -> usize {
        match &self.plan {
            Plan::Assigned { folds, repeats } => folds * repeats.len(),
            Plan::Ranges(ranges) => ranges.len(),
            Plan::Listed(splits) => splits.len(),
        }
    }

    /// The number of observations that the splits divide.
    pub fn observations(&self) -> usize {
        self.observations
    }

    /// The split at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Split> {
        (index < self.len()).then(|| self.build(index))
    }

    /// The splits, one repeat after another.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Split> + DoubleEndedIterator + '_ {
        self.into_iter()
    }

    /// Binds the splits to `data`, to iterate over its training and test parts.
    ///
    /// # Errors
    /// If `data` has another number of observations than the splits were made for.
    pub fn bind<'a, D: Observations + ?Sized>(
        &'a self,
        data: &'a D,
    ) -> Result<SamplerWithData<'a, D>> {
        SamplerWithData::new(self, data)
    }

    fn assigned(observations: usize, folds: usize, repeats: Vec<Vec<usize>>) -> Self {
        let plan = Plan::Assigned { folds, repeats };
        Self { observations, plan }
    }

    fn build(&self, index: usize) -> Split {
        let (train, test) = match &self.plan {
            Plan::Assigned { folds, repeats } => {
                let (assignment, fold) = (&repeats[index / folds], index % folds);
                (0..self.observations).partition(|&row| assignment[row] != fold)
            }
            Plan::Ranges(ranges) => {
                let (train, test) = ranges[index].clone();
                (train.collect(), test.collect())
            }
            Plan::Listed(splits) => return splits[index].clone(),
        };
        Split { train, test }
    }
}

fn checked_split(
    mut train: Vec<usize>,
    mut test: Vec<usize>,
    observations: usize,
) -> Result<Split> {
    for (what, side) in [("a training set", &mut train), ("a test set", &mut test)] {
        side.sort_unstable();
        let last = *side.last().ok_or(Error::Empty { what })?;
        if last >= observations {
            let expected = format!("one below {observations}");
            return Err(Error::invalid("an index", last, expected));
        }
    }
    if let Some(shared) = test.iter().find(|&row| train.binary_search(row).is_ok()) {
        let expected = "one that is not also a training index";
        return Err(Error::invalid("a test index", shared, expected));
    }
    Ok(Split { train, test })
}
