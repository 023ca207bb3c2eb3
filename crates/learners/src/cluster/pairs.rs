//! A value for each pair of rows.

use rayon::prelude::*;

use crate::distance::{LANES, Points};
use crate::table::Table;

/// The upper triangle, in square tiles. Stored row by row, each value of a column would lie on a
/// page of its own.
pub(super) struct Pairs {
    values: Vec<f64>,
    /// The value of `a < b` is at `down[a] + across(b)`.
    down: Vec<usize>,
}

const TILE: usize = LANES * LANES;

fn across(b: usize) -> usize {
    b / LANES * TILE + b % LANES
}

impl Pairs {
    /// `value` gets two rows and their squared distance.
    pub fn new(x: &Table, value: impl Fn(usize, usize, f64) -> f64 + Sync) -> Self {
        let (count, side) = (x.height(), x.height().div_ceil(LANES));
        // The tiles above a band, less those left of the diagonal in it.
        let tiles_before = |band: usize| band * (2 * side - band - 1) / 2;
        let down = (0..count).map(|a| tiles_before(a / LANES) * TILE + a % LANES * LANES);
        let mut values = vec![0.0; side * (side + 1) / 2 * TILE];
        let mut rest = values.as_mut_slice();
        let bands: Vec<&mut [f64]> = (0..side)
            .map_while(|band| rest.split_off_mut(..(side - band) * TILE))
            .collect();
        let points = Points::new(x);
        bands
            .into_par_iter()
            .enumerate()
            .with_max_len(1)
            .for_each(|(band, tiles)| {
                let top = band * LANES;
                for part in points.tiles(top) {
                    for a in top..count.min(top + LANES) {
                        points.scan_part(part.clone(), x.row(a), |first, panel| {
                            let line = &mut tiles[across(first - top) + (a - top) * LANES..];
                            for ((b, &squared), out) in (first..).zip(panel).zip(line) {
                                *out = value(a, b, squared);
                            }
                        });
                    }
                }
            });
        Self {
            values,
            down: down.collect(),
        }
    }

    fn index(&self, a: usize, b: usize) -> usize {
        self.down[a.min(b)] + across(a.max(b))
    }

    pub fn get(&self, a: usize, b: usize) -> f64 {
        self.values[self.index(a, b)]
    }

    pub fn set(&mut self, a: usize, b: usize, value: f64) {
        let index = self.index(a, b);
        self.values[index] = value;
    }

    /// The nearest of the `active` rows, the first among equals.
    pub fn nearest(&self, row: usize, active: &[usize]) -> Neighbour {
        let mut best = Neighbour::NONE;
        for &other in active.iter().filter(|&&other| other != row) {
            best.offer(other, self.get(row, other));
        }
        best
    }

    /// [`Self::nearest`] for every row, in one pass.
    pub fn all_nearest(&self) -> Vec<Neighbour> {
        let count = self.down.len();
        let mut nearest = vec![Neighbour::NONE; count];
        for a in 0..count {
            let mut best = nearest[a];
            for (b, theirs) in nearest.iter_mut().enumerate().skip(a + 1) {
                let distance = self.values[self.down[a] + across(b)];
                best.offer(b, distance);
                theirs.offer(a, distance);
            }
            nearest[a] = best;
        }
        nearest
    }
}

#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub row: usize,
    pub distance: f64,
}

impl Neighbour {
    pub const NONE: Self = Self {
        row: usize::MAX,
        distance: f64::INFINITY,
    };

    pub fn offer(&mut self, row: usize, distance: f64) {
        if distance < self.distance {
            *self = Self { row, distance };
        }
    }
}
