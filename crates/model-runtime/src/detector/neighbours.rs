//! The scoring half of `learners`' nearest-neighbour scorer, stored in the same form.

use core_types::{Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::table::{Table, squared_distance};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Neighbours {
    pub rows: Table,
    pub neighbours: usize,
}

impl Neighbours {
    /// The mean distance from `row` to its nearest rows.
    pub fn distance(&self, row: &[f32]) -> Result<f32> {
        let found = self.search(row)?;
        let total: f64 = found.iter().map(|(squared, _)| squared.sqrt()).sum();
        Ok((total / found.len() as f64) as f32)
    }

    /// The nearest rows by number, the nearest first.
    pub fn nearest(&self, row: &[f32]) -> Result<Vec<usize>> {
        Ok(self.search(row)?.iter().map(|found| found.1).collect())
    }

    fn search(&self, row: &[f32]) -> Result<Vec<(f64, usize)>> {
        check::count("columns", self.rows.width(), row.len())?;
        check::finite_values("the input", row)?;
        if self.neighbours == 0 {
            return Err(Error::invalid("the number of neighbours", 0, "at least 1"));
        }
        let row = Vec::from_iter(row.iter().map(|&value| f64::from(value)));
        let mut found: Vec<(f64, usize)> = Vec::new();
        for (index, other) in self.rows.rows().enumerate() {
            let squared = squared_distance(&row, other);
            let place = found.partition_point(|near| near.0 <= squared);
            if place < self.neighbours {
                found.insert(place, (squared, index));
                found.truncate(self.neighbours);
            }
        }
        Ok(found)
    }
}
