//! The checks on folds that are read back.

use core_types::check;
use serde::Deserialize;

use super::{Folds, Plan, Split, checked_split};
use crate::{Error, Result};

#[derive(Deserialize)]
pub(super) struct StoredSplit {
    train: Vec<usize>,
    test: Vec<usize>,
}

impl TryFrom<StoredSplit> for Split {
    type Error = Error;

    fn try_from(StoredSplit { train, test }: StoredSplit) -> Result<Self> {
        checked_split(train, test, usize::MAX)
    }
}

#[derive(Deserialize)]
pub(super) struct StoredFolds {
    observations: usize,
    plan: Plan,
}

impl TryFrom<StoredFolds> for Folds {
    type Error = Error;

    fn try_from(StoredFolds { observations, plan }: StoredFolds) -> Result<Self> {
        let is_sound = match &plan {
            Plan::Assigned { folds, repeats } => {
                for assignment in repeats {
                    check::count("assigned observations", observations, assignment.len())?;
                }
                let fills_every_fold = |assignment: &Vec<usize>| {
                    let used = std::collections::BTreeSet::from_iter(assignment);
                    used.into_iter().copied().eq(0..*folds)
                };
                *folds >= 2 && repeats.iter().all(fills_every_fold)
            }
            Plan::Ranges(ranges) => ranges.iter().all(|(train, test)| {
                !train.is_empty()
                    && !test.is_empty()
                    && train.end <= test.start
                    && test.end <= observations
            }),
            Plan::Listed(splits) => (splits.iter()).all(|split| {
                split
                    .train
                    .iter()
                    .chain(&split.test)
                    .all(|&row| row < observations)
            }),
        };
        let folds = Self { observations, plan };
        if !is_sound || folds.len() == 0 {
            let expected =
                format!("splits with two separate sides within {observations} observations");
            return Err(Error::invalid("the stored plan", "unsound", expected));
        }
        Ok(folds)
    }
}
