//! Fitting the distance from a clip to the normal ones, in a few of its features.

use std::ops::Range;

use core_types::{Error, Matrix, Result};
use model_runtime::detector::{Gauge, Neighbours, Normal, compressed};
use model_runtime::table::Table;

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// The mean distance to so many nearest normal clips. It follows a machine with several states.
    Neighbours(usize),
    /// The Mahalanobis distance, with the covariance shrunk by so much. It allows what the normal
    /// clips vary in together, such as the load, even beyond the range that they cover.
    Covariance(f64),
}

/// No column's deviation is taken for less than `least_scale`.
pub(super) fn fit(
    references: &[&[f32]],
    columns: Range<usize>,
    method: Method,
    least_scale: f64,
) -> Result<Gauge> {
    let (count, width) = (references.len() as f64, columns.len());
    let values = |column: usize| references.iter().map(move |row| f64::from(row[column]));
    let means: Vec<f64> = columns
        .clone()
        .map(|c| values(c).sum::<f64>() / count)
        .collect();
    let scale = |(column, mean): (usize, &f64)| {
        let variance = values(column).map(|v| (v - mean).powi(2)).sum::<f64>() / count;
        variance.sqrt().hypot(least_scale)
    };
    let scales: Vec<f64> = columns.clone().zip(&means).map(scale).collect();
    let widest = scales.iter().copied().fold(least_scale, f64::max);
    let mut gauge = Gauge {
        start: columns.start,
        least_distance: least_scale / widest,
        scales,
        means,
        normal: Normal::Covariance(Vec::new()),
    };
    let scores = gauge.all_scores(references)?;
    gauge.normal = match method {
        Method::Neighbours(count) => {
            let values = compressed(&scores).into_iter().map(f64::from).collect();
            Normal::Neighbours(Neighbours {
                rows: Table::new(values, width)?,
                neighbours: count.min(references.len()),
            })
        }
        Method::Covariance(shrinkage) => {
            let mut covariance = Matrix::identity(width, width) * shrinkage;
            for row in scores.chunks(width) {
                for (cells, along) in covariance.as_mut_slice().chunks_mut(width).zip(row) {
                    let weight = along * (1.0 - shrinkage) / count;
                    let pairs = cells.iter_mut().zip(row);
                    pairs.for_each(|(cell, across)| *cell += weight * across);
                }
            }
            let singular = || Error::Numerical("the normal clips' covariance is singular".into());
            let lower = covariance.cholesky().ok_or_else(singular)?.unpack();
            let row = |i: usize| (0..=i).map(|j| lower[(i, j)]).collect();
            Normal::Covariance((0..width).map(row).collect())
        }
    };
    Ok(gauge)
}
