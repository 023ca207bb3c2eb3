use core_types::{AsMatrix, Float, Result, check};
use serde::{Deserialize, Serialize};

use crate::{distance::Points, setting, table::Table};

/// How much each of the nearest rows counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weighting {
    /// All count the same.
    #[default]
    Uniform,
    /// Each counts as one over its distance. Rows at distance 0, if there are any, decide alone.
    Distance,
}

/// The training rows and the rule by which the nearest of them vote.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Voters {
    pub rows: Points,
    pub neighbours: usize,
    pub weighting: Weighting,
}

impl Voters {
    pub fn check(&self, targets: usize) -> Result<()> {
        setting::at_least_one("the number of neighbours", self.neighbours)?;
        check::count("targets (one a row)", self.rows.count(), targets)
    }

    /// For each row, `tally` of its nearest training rows with their weights, and the total weight.
    pub fn poll<T: Float, R: Send>(
        &self,
        x: &dyn AsMatrix<T>,
        tally: impl Fn(&[(usize, f64)], f64) -> R + Sync,
    ) -> Result<Vec<R>> {
        let x = Table::input(x, self.rows.width())?;
        Ok(self.rows.k_nearest(&x, self.neighbours, |nearest| {
            let votes = self.weigh(nearest);
            tally(&votes, votes.iter().map(|vote| vote.1).sum())
        }))
    }

    /// Turns squared distances into weights, relative to the nearest so that none is infinite.
    fn weigh(&self, mut votes: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let least = votes[0].1;
        for (_, value) in &mut votes {
            *value = match self.weighting {
                Weighting::Distance if *value > least => (least / *value).sqrt(),
                _ => 1.0,
            };
        }
        votes
    }
}
