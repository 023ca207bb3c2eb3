//! Clusters with a stored distance for each pair, updated by Lance and Williams' formulas.

use rayon::prelude::*;

use super::linkage::{Clusters, Linkage};
use crate::distance::{BATCH, Points};
use crate::table::Table;

pub(super) struct Pairs {
    linkage: Linkage,
    /// The upper triangle, row by row.
    values: Vec<f64>,
    starts: Vec<usize>,
    sizes: Vec<f64>,
    active: Vec<usize>,
}

impl Pairs {
    pub fn new(x: &Table, sizes: Vec<f64>, linkage: Linkage) -> Self {
        let (values, starts) = match linkage {
            Linkage::Ward => triangle(x, |a, b, squared| {
                squared * (2.0 * sizes[a] * sizes[b] / (sizes[a] + sizes[b]))
            }),
            _ => triangle(x, |_, _, squared| squared.sqrt()),
        };
        let active = (0..x.height()).collect();
        Self {
            linkage,
            values,
            starts,
            sizes,
            active,
        }
    }

    fn index(&self, a: usize, b: usize) -> usize {
        self.starts[a.min(b)] + a.abs_diff(b) - 1
    }
}

/// A value for each pair of rows, and where each row's values start.
fn triangle(x: &Table, value: impl Fn(usize, usize, f64) -> f64 + Sync) -> (Vec<f64>, Vec<usize>) {
    let count = x.height();
    let starts = (0..count).map(|a| a * (2 * count - a - 1) / 2).collect();
    let mut values = vec![0.0; count * (count - 1) / 2];
    let mut rest = values.as_mut_slice();
    let mut rows: Vec<(usize, &mut [f64])> = (0..count)
        .map_while(|a| Some((a, rest.split_off_mut(..count - a - 1)?)))
        .collect();
    let points = Points::new(x);
    rows.par_chunks_mut(BATCH).for_each(|batch| {
        for tile in points.tiles(batch[0].0) {
            for (a, row) in batch.iter_mut() {
                points.scan_part(tile.clone(), x.row(*a), |first, panel| {
                    for (b, &squared) in (first..).zip(panel).filter(|(b, _)| b > a) {
                        row[b - *a - 1] = value(*a, b, squared);
                    }
                });
            }
        }
    });
    (values, starts)
}

impl Clusters for Pairs {
    fn between(&self, a: usize, b: usize) -> f64 {
        self.values[self.index(a, b)]
    }

    fn nearest(&self, cluster: usize) -> (usize, f64) {
        let mut best = (cluster, f64::INFINITY);
        for &other in self.active.iter().filter(|&&other| other != cluster) {
            let distance = self.between(cluster, other);
            if distance < best.1 {
                best = (other, distance);
            }
        }
        best
    }

    fn merge(&mut self, kept: usize, gone: usize) {
        self.active
            .remove(self.active.partition_point(|&cluster| cluster < gone));
        let (m, n, between) = (self.sizes[kept], self.sizes[gone], self.between(kept, gone));
        for &other in self.active.iter().filter(|&&other| other != kept) {
            let (a, b, size) = (
                self.between(kept, other),
                self.between(gone, other),
                self.sizes[other],
            );
            let merged = match self.linkage {
                Linkage::Ward => {
                    ((m + size) * a + (n + size) * b - size * between) / (m + n + size)
                }
                Linkage::Complete => a.max(b),
                Linkage::Average => (m * a + n * b) / (m + n),
                Linkage::Single => a.min(b),
            };
            // A merge brings nothing closer, though rounding could.
            let index = self.index(kept, other);
            self.values[index] = merged.max(a.min(b));
        }
        self.sizes[kept] += n;
    }
}
