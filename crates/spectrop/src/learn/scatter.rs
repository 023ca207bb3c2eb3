//! Counts, means and the pooled scatter of rows in groups, in one pass.

use std::ops::Range;

use core_types::{Error, Rescaling, Result, check};
use faer::Mat;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::input::{self, Classes, Rows};
use super::{linalg, stored};

/// The most rows that one thread takes at a time.
const SEGMENT: usize = 2048;

/// The most bytes that the threads' partial sums take together.
const PARTIAL_SUM_BYTES: usize = 1 << 29;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredScatter", try_from = "StoredScatter")]
pub(super) struct Scatter {
    pub(super) counts: Vec<u64>,
    /// Group after group.
    pub(super) means: Vec<f64>,
    /// The lower triangle of `Σ (x − m)(x − m)ᵀ`, where `m` is the mean of the row's group.
    pub(super) sums: Mat<f64>,
}

impl Scatter {
    pub(super) fn new(width: usize, groups: usize) -> Self {
        Self {
            counts: vec![0; groups],
            means: vec![0.0; groups * width],
            sums: Mat::zeros(width, width),
        }
    }

    /// The scatter of `rows`, which are one group if there are no classes.
    pub(super) fn of(rows: &dyn Rows, classes: Option<&Classes>) -> Result<Self> {
        let (height, width) = (rows.height(), rows.width());
        let empty = || Self::new(width, classes.map_or(1, |classes| classes.count));
        let mut total = empty();
        if height <= SEGMENT / 2 {
            total.add_range(rows, classes, 0..height)?;
            return Ok(total);
        }
        // The segments depend on the shape alone and are summed in order.
        let segments = height.div_ceil(SEGMENT).next_multiple_of(2);
        let range = |segment: usize| segment * height / segments..(segment + 1) * height / segments;
        let affordable = (PARTIAL_SUM_BYTES / (8 * width * width)).max(1);
        let lanes = rayon::current_num_threads().min(segments).min(affordable);
        let mut parts: Vec<Self> = (0..lanes).into_par_iter().map(|_| empty()).collect();
        for first in (0..segments).step_by(lanes) {
            let parts = &mut parts[..lanes.min(segments - first)];
            let outcomes: Vec<Result<()>> = (parts.par_iter_mut().enumerate())
                .map(|(lane, part)| {
                    part.clear();
                    part.add_range(rows, classes, range(first + lane))
                })
                .collect();
            for (outcome, part) in outcomes.into_iter().zip(parts) {
                outcome?;
                total.merge(part, &(0..part.counts.len()).collect::<Vec<_>>());
            }
        }
        Ok(total)
    }

    pub(super) fn width(&self) -> usize {
        self.sums.nrows()
    }

    pub(super) fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Adds rows whose class `c` is group `place(self)[c]`. `place` may add groups; it is called
    /// only once the rows are known to be good, so an error changes nothing.
    pub(super) fn add(
        &mut self,
        rows: &dyn Rows,
        classes: Option<&Classes>,
        place: &mut dyn FnMut(&mut Self) -> Vec<usize>,
    ) -> Result<()> {
        check::count("columns", self.width(), rows.width())?;
        self.check_room(rows.height() as u64)?;
        if rows.height() > SEGMENT / 2 {
            let part = Self::of(rows, classes)?;
            let groups = place(self);
            self.merge(&part, &groups);
            return Ok(());
        }
        // A small batch goes straight in: a scatter of its own would cost more than its rows do.
        let mut values = input::read_all(rows)?;
        let groups = place(self);
        self.add_block(&mut values, &|row| {
            groups[classes.map_or(0, |c| c.of_row[row])]
        });
        Ok(())
    }

    pub(super) fn check_room(&self, more: u64) -> Result<()> {
        match self.count().checked_add(more) {
            Some(_) => Ok(()),
            None => Err(Error::Numerical("the count of rows overflowed".into())),
        }
    }

    /// Adds `other`, whose group `g` is group `groups[g]` here.
    pub(super) fn merge(&mut self, other: &Self, groups: &[usize]) {
        let width = self.width();
        let mut shifts = other.means.clone();
        for ((shift, &count), &group) in shifts.chunks_mut(width).zip(&other.counts).zip(groups) {
            self.absorb(group, count, shift);
        }
        for j in 0..width {
            let sums = &mut self.sums.col_as_slice_mut(j)[j..];
            for (sum, more) in sums.iter_mut().zip(&other.sums.col_as_slice(j)[j..]) {
                *sum += more;
            }
        }
        linalg::add_gram(self.sums.as_mut(), linalg::columns(&shifts, width));
    }

    /// Restates the rows so far in other units.
    pub(super) fn rescale(&mut self, columns: &[Rescaling]) {
        for (mean, column) in self.means.iter_mut().zip(columns.iter().cycle()) {
            *mean = column.apply(*mean);
        }
        for (j, column) in columns.iter().enumerate() {
            for (sum, other) in self.sums.col_as_slice_mut(j)[j..]
                .iter_mut()
                .zip(&columns[j..])
            {
                *sum = *sum * column.factor * other.factor;
            }
        }
    }

    pub(super) fn insert_group(&mut self, at: usize) {
        let width = self.width();
        self.counts.insert(at, 0);
        self.means.splice(at * width..at * width, vec![0.0; width]);
    }

    /// The same rows as one group.
    pub(super) fn ungrouped(&self) -> Self {
        let mut total = Self::new(self.width(), 1);
        total.merge(self, &vec![0; self.counts.len()]);
        total
    }

    fn clear(&mut self) {
        self.counts.fill(0);
        self.means.fill(0.0);
        for j in 0..self.width() {
            self.sums.col_as_slice_mut(j)[j..].fill(0.0);
        }
    }

    fn add_range(
        &mut self,
        rows: &dyn Rows,
        classes: Option<&Classes>,
        range: Range<usize>,
    ) -> Result<()> {
        input::for_each_block(rows, range, |start, block| {
            self.add_block(block, &|row| classes.map_or(0, |c| c.of_row[start + row]));
        })
    }

    fn add_block(&mut self, block: &mut [f64], group_of: &dyn Fn(usize) -> usize) {
        let width = self.width();
        for (index, row) in block.chunks_exact_mut(width).enumerate() {
            self.absorb(group_of(index), 1, row);
        }
        linalg::add_gram(self.sums.as_mut(), linalg::columns(block, width));
    }

    /// Welford's update for `count` rows at `point`. It moves the group's mean and leaves in
    /// `point` the vector whose outer product the scatter gains, so that a whole block of updates
    /// is one matrix product.
    fn absorb(&mut self, group: usize, count: u64, point: &mut [f64]) {
        let before = self.counts[group];
        self.counts[group] += count;
        let share = count as f64 / self.counts[group].max(1) as f64;
        let weight = (before as f64 * share).sqrt();
        let mean = &mut self.means[group * point.len()..][..point.len()];
        for (mean, value) in mean.iter_mut().zip(point) {
            let deviation = *value - *mean;
            *mean += share * deviation;
            *value = weight * deviation;
        }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredScatter {
    width: usize,
    counts: Vec<u64>,
    means: Vec<f64>,
    /// The lower triangle, column after column.
    scatter: Vec<f64>,
}

impl From<Scatter> for StoredScatter {
    fn from(
        Scatter {
            counts,
            means,
            sums,
        }: Scatter,
    ) -> Self {
        let width = sums.nrows();
        let lower = (0..width).flat_map(|j| &sums.col_as_slice(j)[j..]);
        Self {
            width,
            counts,
            means,
            scatter: lower.copied().collect(),
        }
    }
}

impl TryFrom<StoredScatter> for Scatter {
    type Error = Error;

    fn try_from(stored: StoredScatter) -> Result<Self> {
        let StoredScatter {
            width,
            counts,
            means,
            scatter,
        } = stored;
        stored::positive("the width", width)?;
        let triangle = width.saturating_mul(width.saturating_add(1)) / 2;
        stored::values("scatter values", &scatter, triangle, 1)?;
        stored::values("means", &means, counts.len(), width)?;
        let total = counts
            .iter()
            .try_fold(0_u64, |sum, &count| sum.checked_add(count));
        stored::require(
            total.is_some(),
            "the count of rows",
            "one that fits 64 bits",
        )?;
        let mut sums = Mat::zeros(width, width);
        let mut rest = scatter.as_slice();
        for j in 0..width {
            let column;
            (column, rest) = rest.split_at(width - j);
            stored::require(column[0] >= 0.0, "a sum of squares", "0 or more")?;
            sums.col_as_slice_mut(j)[j..].copy_from_slice(column);
        }
        Ok(Self {
            counts,
            means,
            sums,
        })
    }
}
