//! Values by frame and column, and the column statistics that the features are made of.

use std::slice::ChunksExact;

use core_types::{QuantileMethod, quantile};

/// One row a frame. A segment bounds the height, so `f32` sums are exact enough.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    width: usize,
    values: Vec<f32>,
}

/// Weighted statistics of each column.
pub(crate) struct Spread {
    pub mean: Vec<f32>,
    pub deviation: Vec<f32>,
}

impl Table {
    pub fn new(width: usize, values: Vec<f32>) -> Self {
        debug_assert!(values.len().is_multiple_of(width));
        Self { width, values }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn rows(&self) -> ChunksExact<'_, f32> {
        self.values.chunks_exact(self.width)
    }

    pub fn column(&self, index: usize) -> impl ExactSizeIterator<Item = f32> + Clone {
        self.rows().map(move |row| row[index])
    }

    pub fn max(&self) -> f32 {
        largest(&self.column_max())
    }

    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self::new(self.width, self.values.iter().map(|&v| change(v)).collect())
    }

    /// Powers as decibels.
    pub fn into_decibels(mut self) -> Self {
        to_decibels(&mut self.values);
        self
    }

    /// A table of the same height, each row filled from its counterpart here.
    pub fn map_rows(&self, width: usize, mut fill: impl FnMut(&[f32], &mut [f32])) -> Self {
        let mut values = vec![0.0; self.height() * width];
        for (row, out) in self.rows().zip(values.chunks_exact_mut(width)) {
            fill(row, out);
        }
        Self::new(width, values)
    }

    /// Means of neighbouring columns, in `width` runs of nearly equal length.
    pub fn pooled(&self, width: usize) -> Self {
        // A run of known length is vectorised.
        match self.width.is_multiple_of(width).then(|| self.width / width) {
            Some(1) => return self.clone(),
            Some(2) => return self.pooled_by::<2>(),
            Some(4) => return self.pooled_by::<4>(),
            Some(8) => return self.pooled_by::<8>(),
            _ => {}
        }
        let edges: Vec<usize> = (0..=width).map(|i| i * self.width / width).collect();
        self.map_rows(width, |row, out| {
            for (pool, run) in out.iter_mut().zip(edges.windows(2)) {
                *pool = mean(&row[run[0]..run[1]]);
            }
        })
    }

    fn pooled_by<const RUN: usize>(&self) -> Self {
        let (runs, _) = self.values.as_chunks::<RUN>();
        Self::new(self.width / RUN, runs.iter().map(|run| mean(run)).collect())
    }

    /// Means of pairs of rows, with the first and last repeated to make at least `least` rows.
    pub fn halved(&self, least: usize) -> Self {
        let mut values = Vec::with_capacity(self.values.len() / 2);
        for pair in self.values.chunks_exact(2 * self.width) {
            let (first, second) = pair.split_at(self.width);
            values.extend(first.iter().zip(second).map(|(a, b)| (a + b) / 2.0));
        }
        let halved = Self::new(self.width, values);
        halved.extended(least.saturating_sub(halved.height()).div_ceil(2))
    }

    /// With the first and the last row each repeated `count` more times.
    pub fn extended(&self, count: usize) -> Self {
        let first = self.values[..self.width].repeat(count);
        let last = self.values[self.values.len() - self.width..].repeat(count);
        Self::new(self.width, [&first[..], &self.values, &last].concat())
    }

    /// The first `width` columns.
    pub fn leading(&self, width: usize) -> Self {
        self.map_rows(width, |row, out| out.copy_from_slice(&row[..width]))
    }

    /// Each row minus the one `lag` frames before. The first `lag` rows have none and are left out.
    pub fn changes(&self, lag: usize) -> Self {
        let later = self.values.iter().skip(lag * self.width);
        let values = later.zip(&self.values).map(|(now, then)| now - then);
        Self::new(self.width, values.collect())
    }

    /// Each column divided by its mean, which removes its level.
    pub fn relative(&self) -> Self {
        let means = self.mean(&self.even_weights());
        // A column far under the others is rounding noise, and must not be blown up.
        let floor = largest(&means) * 1e-4 + 1e-12;
        self.map_rows(self.width, |row, out| {
            for ((out, value), mean) in out.iter_mut().zip(row).zip(&means) {
                *out = (value + floor) / (mean + floor);
            }
        })
    }

    pub fn even_weights(&self) -> Vec<f32> {
        vec![1.0; self.height()]
    }

    pub fn column_max(&self) -> Vec<f32> {
        let mut max = vec![f32::MIN; self.width];
        for row in self.rows() {
            for (max, &value) in max.iter_mut().zip(row) {
                *max = max.max(value);
            }
        }
        max
    }

    pub fn mean(&self, weights: &[f32]) -> Vec<f32> {
        self.moment(weights, &vec![0.0; self.width], |value| value)
    }

    pub fn spread(&self, weights: &[f32]) -> Spread {
        let mean = self.mean(weights);
        let variance = self.moment(weights, &mean, |offset| offset * offset);
        let deviation = variance.into_iter().map(f32::sqrt).collect();
        Spread { mean, deviation }
    }

    /// The skew (`ORDER` 3) or kurtosis (4) of each column; 0 where a column is constant.
    pub fn standardised_moment<const ORDER: i32>(
        &self,
        weights: &[f32],
    ) -> impl Iterator<Item = f32> + use<ORDER> {
        let Spread { mean, deviation } = self.spread(weights);
        let moments = self.moment(weights, &mean, |offset| offset.powi(ORDER));
        let pairs = moments.into_iter().zip(deviation);
        pairs.map(move |(moment, deviation)| moment / (deviation + 0.01).powi(ORDER))
    }

    /// The weighted mean of `term(value - centre)` in each column; 0 where nothing has weight.
    pub fn moment(&self, weights: &[f32], centre: &[f32], term: impl Fn(f32) -> f32) -> Vec<f32> {
        let total = self.rows().zip(weights);
        let total = total.fold(f32::MIN_POSITIVE, |total, (_, weight)| total + weight);
        let mut moments = Vec::with_capacity(self.width);
        // A known number of sums stays in registers, however narrow the table.
        while moments.len() < self.width {
            let first = moments.len();
            match self.width - first {
                16.. => moments.extend(self.sums::<16>(first, weights, centre, &term)),
                4.. => moments.extend(self.sums::<4>(first, weights, centre, &term)),
                _ => moments.extend(self.sums::<1>(first, weights, centre, &term)),
            }
        }
        moments.iter().map(|sum| sum / total).collect()
    }

    fn sums<const COLUMNS: usize>(
        &self,
        first: usize,
        weights: &[f32],
        centre: &[f32],
        term: impl Fn(f32) -> f32,
    ) -> [f32; COLUMNS] {
        let (mut sums, centre) = ([0.0; COLUMNS], &centre[first..][..COLUMNS]);
        for (row, weight) in self.rows().zip(weights) {
            for ((sum, value), centre) in sums.iter_mut().zip(&row[first..][..COLUMNS]).zip(centre)
            {
                *sum += weight * term(value - centre);
            }
        }
        sums
    }
}

pub(crate) fn to_decibels(powers: &mut [f32]) {
    spectrop::Decibels::power().apply(powers);
}

pub(crate) fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

pub(crate) fn largest(values: &[f32]) -> f32 {
    values.iter().copied().fold(f32::MIN, f32::max)
}

/// The values at the given shares of the way from the smallest to the largest.
pub(crate) fn quantiles<const N: usize>(
    values: impl Iterator<Item = f32>,
    shares: [f32; N],
) -> [f32; N] {
    let mut values: Vec<f32> = values.collect();
    shares.map(|share| quantile(&mut values, share, QuantileMethod::Nearest).unwrap_or_default())
}

/// Deviations in decibels on a log scale, where their errors are of one size.
pub(crate) fn log_of_deviation(deviations: Vec<f32>) -> impl Iterator<Item = f32> {
    deviations
        .into_iter()
        .map(|deviation| (deviation + 0.1).ln())
}
