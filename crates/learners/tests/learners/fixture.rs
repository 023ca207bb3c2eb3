//! Reading scikit-learn's answers, and making seeded data.

use std::sync::LazyLock;

use learners::Matrix;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

pub static SCIKIT_LEARN: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("../fixtures/scikit_learn.json")).unwrap());

pub fn cases(name: &str) -> &'static [Value] {
    SCIKIT_LEARN[name].as_array().unwrap()
}

pub fn read<T: DeserializeOwned>(value: &Value) -> T {
    T::deserialize(value).unwrap()
}

pub fn matrix(value: &Value) -> Matrix<f64> {
    let rows: Vec<Vec<f64>> = read(value);
    Matrix::from_fn(rows.len(), rows[0].len(), |row, column| rows[row][column])
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &Value) {
    let expected: Vec<f64> = read(expected);
    approx::assert_relative_eq!(found, &expected[..], epsilon = 1e-8, max_relative = 1e-8);
}

pub fn reloaded<M: Serialize + DeserializeOwned>(model: &M) -> M {
    serde_json::from_str(&serde_json::to_string(model).unwrap()).unwrap()
}

/// Rows that take turns among blobs four apart along the first axes, and the blob of each.
pub fn blobs(height: usize, width: usize, count: usize) -> (Matrix<f64>, Vec<usize>) {
    let mut generator = ChaCha8Rng::seed_from_u64(7);
    let x = Matrix::from_fn(height, width, |row, column| {
        generator.random_range(-1.0..1.0) + if row % count == column { 4.0 } else { 0.0 }
    });
    (x, (0..height).map(|row| row % count).collect())
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::default()
    }
}
