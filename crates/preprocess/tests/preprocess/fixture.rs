//! Correlated data with holes, and scikit-learn's answers.

use std::collections::HashMap;

use preprocess::Matrix;
use proptest::test_runner::{Config, RngSeed};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

#[derive(Deserialize)]
pub struct Case {
    truth: Vec<Vec<f64>>,
    /// Row-major places of the holes.
    missing: Vec<usize>,
    /// How many rows the imputers were fitted on.
    pub training: usize,
    /// Each imputer's root mean square error on the training rows and on the rest.
    pub errors: HashMap<String, [f64; 2]>,
    pub means: Vec<f64>,
    pub scales: Vec<f64>,
}

impl Case {
    pub fn all() -> Vec<Self> {
        serde_json::from_str(include_str!("../fixtures/scikit_learn.json")).unwrap()
    }

    pub fn truth(&self) -> Matrix<f64> {
        Matrix::from_row_slice(self.truth.len(), self.means.len(), &self.truth.concat())
    }

    fn holes(&self) -> impl Iterator<Item = (usize, usize)> {
        let width = self.means.len();
        self.missing.iter().map(move |at| (at / width, at % width))
    }

    pub fn holed(&self) -> Matrix<f64> {
        let mut x = self.truth();
        self.holes().for_each(|hole| x[hole] = f64::NAN);
        x
    }

    /// The same two errors as `errors` holds.
    pub fn errors_of(&self, filled: &Matrix<f64>) -> [f64; 2] {
        [true, false].map(|training| {
            let holes = self
                .holes()
                .filter(|hole| (hole.0 < self.training) == training);
            let squares: Vec<f64> = holes
                .map(|(r, c)| (filled[(r, c)] - self.truth[r][c]).powi(2))
                .collect();
            (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
        })
    }
}

pub fn reloaded<M: Serialize + DeserializeOwned + Clone + Send + Sync>(model: &M) -> M {
    serde_json::from_str(&serde_json::to_string(model).unwrap()).unwrap()
}

pub fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::default()
    }
}
