//! The distance from a clip to the normal ones, in a few of its features.

use std::ops::Range;

use core_types::{Result, check};
use serde::{Deserialize, Serialize};

use super::neighbours::Neighbours;
use crate::standardiser::compress;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gauge {
    pub start: usize,
    pub means: Vec<f64>,
    pub scales: Vec<f64>,
    /// No clip counts as nearer than this, however closely the normal ones happened to agree.
    pub least_distance: f64,
    pub normal: Normal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Normal {
    Neighbours(Neighbours),
    /// The rows of the covariance's lower Cholesky factor.
    Covariance(Vec<Vec<f64>>),
}

impl Gauge {
    pub fn distances(&self, clips: &[&[f32]]) -> Result<Vec<f64>> {
        let (scores, width) = (self.all_scores(clips)?, self.means.len());
        match &self.normal {
            Normal::Neighbours(scorer) => {
                let floored = |distance: f32| f64::from(distance).hypot(self.least_distance);
                let distance = |row: &[f32]| scorer.distance(row).map(floored);
                compressed(&scores).chunks(width).map(distance).collect()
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

pub fn compressed(scores: &[f64]) -> Vec<f32> {
    scores.iter().map(|&score| compress(score) as f32).collect()
}

fn whitened_length(scores: &[f64], lower: &[Vec<f64>]) -> f64 {
    let mut whitened: Vec<f64> = Vec::with_capacity(scores.len());
    for (score, row) in scores.iter().zip(lower) {
        let explained: f64 = row.iter().zip(&whitened).map(|(l, w)| l * w).sum();
        whitened.push((score - explained) / row.last().unwrap_or(&1.0));
    }
    whitened.iter().map(|w| w * w).sum::<f64>().sqrt()
}
