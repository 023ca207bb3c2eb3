//! Squared Euclidean distances from one row to many.

use std::ops::Range;

use core_types::Matrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{shortlist::Shortlist, table::Table};

pub(crate) const LANES: usize = 16;

/// How many queries share one pass over the points.
pub(crate) const BATCH: usize = 32;

/// Rows stored in panels of [`LANES`], column by column, so that each SIMD lane follows one row.
///
/// Every distance is summed in column order from exact differences. It is therefore the same on
/// every processor and keeps its precision far from the origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Table", into = "Table")]
pub(crate) struct Points {
    panels: Vec<[f64; LANES]>,
    count: usize,
    width: usize,
}

impl Points {
    pub fn new(table: &Table) -> Self {
        let mut points = Self::empty(table.width());
        (points.panels).reserve(table.height().div_ceil(LANES) * table.width());
        table.rows().for_each(|row| points.push(row));
        points
    }

    pub fn empty(width: usize) -> Self {
        Self {
            panels: Vec::new(),
            count: 0,
            width,
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn push(&mut self, row: &[f64]) {
        self.count += 1;
        let length = self.count.div_ceil(LANES) * self.width;
        self.panels.resize(length, [0.0; LANES]);
        self.set(self.count - 1, row);
    }

    pub fn set(&mut self, index: usize, row: &[f64]) {
        let panel = &mut self.panels[index / LANES * self.width..][..self.width];
        for (lanes, &value) in panel.iter_mut().zip(row) {
            lanes[index % LANES] = value;
        }
    }

    fn get(&self, index: usize, column: usize) -> f64 {
        self.panels[index / LANES * self.width + column][index % LANES]
    }

    pub fn to_matrix(&self) -> Matrix<f64> {
        Matrix::from_fn(self.count, self.width, |row, column| self.get(row, column))
    }

    /// Calls `visit` with the index of each panel's first point and the panel's squared distances.
    #[inline]
    pub fn scan(&self, query: &[f64], visit: impl FnMut(usize, &[f64])) {
        self.scan_part(0..self.count, query, visit);
    }

    /// As [`Self::scan`], for a range of points that starts at the start of a panel.
    #[inline]
    pub fn scan_part(&self, part: Range<usize>, query: &[f64], visit: impl FnMut(usize, &[f64])) {
        pulp::Arch::new().dispatch(Scan {
            points: self,
            part,
            query,
            visit,
        });
    }

    /// Ranges that cover the points from the panel of `first` on. Each fits the cache, so a batch
    /// of queries reads it from memory once.
    pub fn tiles(&self, first: usize) -> impl Iterator<Item = Range<usize>> {
        let length = LANES * (1 + 256 / self.width);
        let starts = (first / LANES * LANES..self.count).step_by(length);
        starts.map(move |start| start..self.count.min(start + length))
    }

    pub fn distances_into(&self, query: &[f64], squared: &mut [f64]) {
        self.scan(query, |first, panel| {
            squared[first..][..panel.len()].copy_from_slice(panel);
        });
    }

    /// The squared distances from each row of `x` to every point, row by row.
    pub fn all_distances(&self, x: &Table) -> Vec<f64> {
        let mut squared = vec![0.0; x.height() * self.count];
        (squared.par_chunks_mut(self.count).enumerate())
            .with_min_len(self.rows_a_task())
            .for_each(|(index, out)| self.distances_into(x.row(index), out));
        squared
    }

    /// The nearest point, the first among equals, and its squared distance.
    pub fn nearest(&self, query: &[f64]) -> (usize, f64) {
        let mut best = (0, f64::INFINITY);
        self.scan(query, |first, panel| {
            for (offset, &squared) in panel.iter().enumerate() {
                if squared < best.1 {
                    best = (first + offset, squared);
                }
            }
        });
        best
    }

    pub fn nearest_to_each(&self, x: &Table) -> Vec<usize> {
        self.map_rows(x, |row| self.nearest(row).0)
    }

    /// For each row, `finish` of its `k` nearest points with their squared distances, nearest
    /// first, ties in point order.
    pub fn k_nearest<R: Send>(
        &self,
        x: &Table,
        k: usize,
        finish: impl Fn(Vec<(usize, f64)>) -> R + Sync,
    ) -> Vec<R> {
        (x.values().par_chunks(BATCH * x.width()))
            .with_min_len(1 + self.rows_a_task() / BATCH)
            .flat_map_iter(|batch| self.shortlists(batch, k))
            .map(|list| finish(list.into_sorted()))
            .collect()
    }

    fn shortlists(&self, batch: &[f64], k: usize) -> Vec<Shortlist> {
        let mut lists = vec![Shortlist::new(k.min(self.count)); batch.len() / self.width];
        for tile in self.tiles(0) {
            for (query, list) in batch.chunks_exact(self.width).zip(&mut lists) {
                self.scan_part(tile.clone(), query, |first, panel| list.offer(first, panel));
            }
        }
        lists
    }

    /// Runs a search of these points for each row of `x`, in parallel where that pays.
    pub fn map_rows<R: Send>(&self, x: &Table, search: impl Fn(&[f64]) -> R + Sync) -> Vec<R> {
        (x.values().par_chunks(x.width()))
            .with_min_len(self.rows_a_task())
            .map(&search)
            .collect()
    }

    /// How many searches outweigh the cost of handing them to another thread.
    pub fn rows_a_task(&self) -> usize {
        1 + 16_384 / (self.panels.len() + 8)
    }
}

struct Scan<'a, F> {
    points: &'a Points,
    part: Range<usize>,
    query: &'a [f64],
    visit: F,
}

impl<F: FnMut(usize, &[f64])> pulp::WithSimd for Scan<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        let (Range { start, end }, width) = (self.part, self.points.width);
        let panels = self.points.panels[start / LANES * width..].chunks_exact(width);
        for (first, panel) in (start..end).step_by(LANES).zip(panels) {
            let mut sums = [0.0; LANES];
            for (lanes, value) in panel.iter().zip(self.query) {
                for lane in 0..LANES {
                    let gap = lanes[lane] - value;
                    sums[lane] += gap * gap;
                }
            }
            match end - first {
                LANES.. => (self.visit)(first, &sums),
                rest => (self.visit)(first, &{ sums }[..rest]),
            }
        }
    }
}

impl From<Table> for Points {
    fn from(table: Table) -> Self {
        Self::new(&table)
    }
}

impl From<Points> for Table {
    fn from(points: Points) -> Self {
        let Points { count, width, .. } = points;
        let values = (0..count * width).map(|at| points.get(at / width, at % width));
        Self::new(values.collect(), width)
    }
}

/// The squared distances from each row of `x` to each of a few rows, row by row.
///
/// So few would leave most lanes of a panel idle, so here the lanes follow the columns.
pub(crate) fn distances_to_few(x: &Table, few: &Table) -> Vec<f64> {
    let rows_a_task = 1 + 65_536 / x.width();
    let mut squared = vec![0.0; x.height() * few.height()];
    (squared.par_chunks_mut(rows_a_task * few.height()))
        .zip(x.values().par_chunks(rows_a_task * x.width()))
        .for_each(|(out, rows)| distances_into(rows, few.values(), x.width(), out));
    squared
}

/// [`distances_to_few`] on one thread, for rows of `width` values.
pub(crate) fn distances_into(rows: &[f64], few: &[f64], width: usize, out: &mut [f64]) {
    pulp::Arch::new().dispatch(ToFew {
        rows,
        few,
        width,
        out,
    });
}

struct ToFew<'a> {
    rows: &'a [f64],
    few: &'a [f64],
    width: usize,
    out: &'a mut [f64],
}

impl pulp::WithSimd for ToFew<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let rows = self.rows.chunks_exact(self.width);
        for (row, out) in rows.zip(self.out.chunks_exact_mut(self.few.len() / self.width)) {
            let (chunks, rest) = row.as_chunks::<LANES>();
            for (other, out) in self.few.chunks_exact(self.width).zip(out) {
                let (other_chunks, other_rest) = other.as_chunks::<LANES>();
                let mut sums = [0.0; LANES];
                for (ours, theirs) in chunks.iter().zip(other_chunks) {
                    for lane in 0..LANES {
                        let gap = ours[lane] - theirs[lane];
                        sums[lane] += gap * gap;
                    }
                }
                *out = sums.iter().sum::<f64>() + squared_distance(rest, other_rest);
            }
        }
    }
}

/// The squared distance between two rows.
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_to_a_few_rows_equal_the_plain_loop() {
        for width in [1, 15, 16, 40] {
            let table = Table::new(
                (0..5000 * width).map(|i| (i * 7 % 23) as f64).collect(),
                width,
            );
            let few = table.select([3, 0, 17]);
            let plain = table
                .rows()
                .flat_map(|row| few.rows().map(|other| squared_distance(row, other)));
            assert_eq!(distances_to_few(&table, &few), plain.collect::<Vec<_>>());
        }
    }

    #[test]
    fn panels_equal_the_plain_loop() {
        for (height, width) in [(1, 1), (15, 3), (16, 2), (40, 300), (100, 1)] {
            let values = (0..height * width).map(|i| (i * 7 % 23) as f64 / 3.0);
            let table = Table::new(values.collect(), width);
            let points = Points::new(&table);
            for query in table.rows() {
                let plain = table.rows().map(|row| squared_distance(row, query));
                let mut plain: Vec<_> = plain.enumerate().collect();
                plain.sort_by(|a, b| a.1.total_cmp(&b.1));
                assert_eq!(points.nearest(query), plain[0]);
                for k in [1, 5, 20, 200] {
                    let found = points.k_nearest(&Table::new(query.to_vec(), width), k, |f| f);
                    assert_eq!(found[0], plain[..k.min(height)]);
                }
            }
            assert_eq!(Table::from(points), table);
        }
    }
}
