//! Weighted sums over runs of neighbouring bins: the arithmetic behind every kind of band.

use std::ops::Range;

use core_types::Float;
use serde::{Deserialize, Serialize};

use crate::simd::{Level, PackedSums, as_f32, as_f32_mut};

/// Weights for the bins from `start` on. All other bins weigh nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run<T> {
    pub(crate) start: usize,
    pub(crate) weights: Vec<T>,
}

impl<T: Float> Run<T> {
    pub(crate) fn new(start: usize, weights: impl IntoIterator<Item = f64>) -> Self {
        let weights = weights.into_iter().map(T::cast).collect();
        Self { start, weights }
    }

    pub(crate) fn constant(bins: Range<usize>, weight: f64) -> Self {
        Self::new(bins.start, bins.map(|_| weight))
    }

    fn sum(&self, row: &[T]) -> T {
        // Separate partial sums let the compiler vectorise, and lose less to rounding.
        const PARTS: usize = 8;
        let (values, last_values) = row[self.start..][..self.weights.len()].as_chunks::<PARTS>();
        let (weights, last_weights) = self.weights.as_chunks::<PARTS>();
        let mut parts = [T::zero(); PARTS];
        for (values, weights) in values.iter().zip(weights) {
            for part in 0..PARTS {
                parts[part] += values[part] * weights[part];
            }
        }
        let rest = last_values.iter().zip(last_weights).map(|(&v, &w)| v * w);
        parts.into_iter().chain(rest).sum()
    }
}

/// Maps rows of `bins` values to one sum for each run.
pub(crate) struct Sums<T> {
    bins: usize,
    runs: Vec<Run<T>>,
    packed: Option<PackedSums>,
}

impl<T: Float> Sums<T> {
    pub(crate) fn new(bins: usize, runs: Vec<Run<T>>) -> Self {
        let packed = Level::best().and_then(|level| {
            let narrow = runs
                .iter()
                .map(|run| Some((run.start, as_f32(&run.weights)?)));
            PackedSums::new(level, bins, &narrow.collect::<Option<Vec<_>>>()?)
        });
        Self { bins, runs, packed }
    }

    pub(crate) fn runs(&self) -> &[Run<T>] {
        &self.runs
    }

    pub(crate) fn apply(&self, rows: &[T], out: &mut [T]) {
        if let (Some(packed), Some(rows), Some(out)) = (&self.packed, as_f32(rows), as_f32_mut(out))
        {
            return packed.apply(rows, out);
        }
        let outputs = out.chunks_exact_mut(self.runs.len());
        for (row, sums) in rows.chunks_exact(self.bins).zip(outputs) {
            for (sum, run) in sums.iter_mut().zip(&self.runs) {
                *sum = run.sum(row);
            }
        }
    }
}
