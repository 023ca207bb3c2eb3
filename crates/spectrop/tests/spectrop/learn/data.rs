//! Fixtures, synthetic data and comparisons that the tests share.

use std::sync::LazyLock;

use core_types::{AsMatrix, Cluster, Matrix, Result};
use serde_json::Value;

/// Made by `fixtures/generate.py`.
pub static SKLEARN: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("fixtures/sklearn.json")).unwrap());

pub fn list<T: serde::de::DeserializeOwned>(value: &Value) -> Vec<T> {
    serde_json::from_value(value.clone()).unwrap()
}

pub fn matrix(value: &Value) -> Matrix<f64> {
    let rows: Vec<Vec<f64>> = list(value);
    Matrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j])
}

pub fn column(values: &[f64]) -> Matrix<f64> {
    Matrix::from_column_slice(values.len(), 1, values)
}

/// Within `tolerance`, relative to the largest expected value where that is above 1.
#[track_caller]
pub fn assert_close(found: &Matrix<f64>, expected: &Matrix<f64>, tolerance: f64) {
    assert_eq!(found.shape(), expected.shape());
    assert!(found.iter().all(|value| value.is_finite()), "{found}");
    let error = (found - expected).amax() / expected.amax().max(1.0);
    assert!(error <= tolerance, "off by {error:e}");
}

#[track_caller]
pub fn assert_close_up_to_sign(found: &Matrix<f64>, expected: &Matrix<f64>, tolerance: f64) {
    let mut found = found.clone();
    for (mut ours, theirs) in found.column_iter_mut().zip(expected.column_iter()) {
        ours *= ours.dot(&theirs).signum();
    }
    assert_close(&found, expected, tolerance);
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// Independent values of mean 0 and variance 1, nearly normal.
pub fn noise(seed: u64, height: usize, width: usize) -> Matrix<f64> {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut uniform = || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    };
    Matrix::from_fn(height, width, |_, _| uniform() + uniform() + uniform())
}

/// Noise around class means that are themselves noise times `gap`. The classes take turns.
pub fn blobs(
    seed: u64,
    height: usize,
    width: usize,
    classes: usize,
    gap: f64,
) -> (Matrix<f64>, Vec<usize>) {
    let (spread, means) = (
        noise(seed, height, width),
        noise(seed + 1000, classes, width),
    );
    let x = Matrix::from_fn(height, width, |i, j| {
        spread[(i, j)] + gap * means[(i % classes, j)]
    });
    (x, (0..height).map(|i| i % classes).collect())
}

pub fn accuracy(predicted: &[usize], actual: &[usize]) -> f64 {
    predicted.iter().zip(actual).filter(|(a, b)| a == b).count() as f64 / actual.len() as f64
}

pub fn round_trip<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

/// The accuracy of one nearest neighbour among the first `known` rows, on the others.
pub fn neighbour_accuracy(x: &Matrix<f64>, labels: &[usize], known: usize) -> f64 {
    let nearest = |i: usize| {
        let distance = |j: &usize| (x.row(i) - x.row(*j)).norm();
        labels[(0..known)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap()]
    };
    accuracy(
        &(known..x.nrows()).map(nearest).collect::<Vec<_>>(),
        &labels[known..],
    )
}

/// Clusters rows by taking turns, as `blobs` lays them out.
pub struct Turns(pub usize);

impl Cluster<f64> for Turns {
    fn cluster(&self, x: &dyn AsMatrix<f64>) -> Result<Vec<usize>> {
        self.cluster_with_count(x, self.0)
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<f64>, count: usize) -> Result<Vec<usize>> {
        Ok((0..x.as_matrix().nrows()).map(|i| i % count).collect())
    }
}
