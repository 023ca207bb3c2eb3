//! The distance from a clip to the normal ones, in a few of its features.

use std::ops::Range;

use core_types::{Error, FitUnsupervised, Matrix, Predict, Result, check, rows};
use learners::KnnScorer;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// The mean distance to so many nearest normal clips. It follows a machine with several states.
    Neighbours(usize),
    /// The Mahalanobis distance, with the covariance shrunk by so much. It allows what the normal
    /// clips vary in together, such as the load, even beyond the range that they cover.
    Covariance(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Gauge {
    start: usize,
    means: Vec<f64>,
    scales: Vec<f64>,
    /// No clip counts as nearer than this, however closely the normal ones happened to agree.
    least_distance: f64,
    normal: Normal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Normal {
    Neighbours(KnnScorer),
    /// The rows of the covariance's lower Cholesky factor.
    Covariance(Vec<Vec<f64>>),
}

impl Gauge {
    /// No column's deviation is taken for less than `least_scale`.
    pub fn fit(
        references: &[&[f32]],
        columns: Range<usize>,
        method: Method,
        least_scale: f64,
    ) -> Result<Self> {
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
        let mut gauge = Self {
            start: columns.start,
            least_distance: least_scale / widest,
            scales,
            means,
            normal: Normal::Covariance(Vec::new()),
        };
        let scores = gauge.all_scores(references)?;
        gauge.normal = match method {
            Method::Neighbours(count) => {
                let params = KnnScorer::params().neighbours(count.min(references.len()));
                Normal::Neighbours(params.fit(&rows(&compressed(&scores), width)?)?)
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
                let singular =
                    || Error::Numerical("the normal clips' covariance is singular".into());
                let lower = covariance.cholesky().ok_or_else(singular)?.unpack();
                let row = |i: usize| (0..=i).map(|j| lower[(i, j)]).collect();
                Normal::Covariance((0..width).map(row).collect())
            }
        };
        Ok(gauge)
    }

    pub fn distances(&self, clips: &[&[f32]]) -> Result<Vec<f64>> {
        let (scores, width) = (self.all_scores(clips)?, self.means.len());
        match &self.normal {
            Normal::Neighbours(scorer) => {
                let distances = scorer.predict(&rows(&compressed(&scores), width)?)?;
                let floored = |distance: f32| f64::from(distance).hypot(self.least_distance);
                Ok(distances.into_iter().map(floored).collect())
            }
            Normal::Covariance(lower) => Ok(scores
                .chunks(width)
                .map(|row| whitened_length(row, lower))
                .collect()),
        }
    }

    /// The references that are nearest to a clip, by number. A covariance knows none.
    pub fn nearest(&self, clip: &[f32]) -> Result<Vec<usize>> {
        match &self.normal {
            Normal::Neighbours(scorer) => scorer.nearest(&compressed(&self.all_scores(&[clip])?)),
            Normal::Covariance(_) => Ok(Vec::new()),
        }
    }

    pub fn columns(&self) -> Range<usize> {
        self.start..self.start.saturating_add(self.means.len())
    }

    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// How many deviations each column of each clip lies from its mean.
    pub fn all_scores(&self, clips: &[&[f32]]) -> Result<Vec<f64>> {
        check::count("scales", self.means.len().max(1), self.scales.len())?;
        let mut scores = Vec::with_capacity(clips.len() * self.means.len());
        for clip in clips {
            let part = clip.get(self.columns()).unwrap_or_default();
            check::count("features", self.scales.len(), part.len())?;
            let columns = part.iter().zip(self.means.iter().zip(&self.scales));
            scores.extend(columns.map(|(&x, (mean, scale))| (f64::from(x) - mean) / scale));
        }
        Ok(scores)
    }
}

/// Past 2 deviations a score grows only as a logarithm, so that no one feature decides.
fn compressed(scores: &[f64]) -> Vec<f32> {
    let compress = |score: &f64| (2.0 * (score / 2.0).asinh()) as f32;
    scores.iter().map(compress).collect()
}

fn whitened_length(scores: &[f64], lower: &[Vec<f64>]) -> f64 {
    let mut whitened: Vec<f64> = Vec::with_capacity(scores.len());
    for (score, row) in scores.iter().zip(lower) {
        let explained: f64 = row.iter().zip(&whitened).map(|(l, w)| l * w).sum();
        whitened.push((score - explained) / row.last().unwrap_or(&1.0));
    }
    whitened.iter().map(|w| w * w).sum::<f64>().sqrt()
}
