use std::{fmt::Debug, fs, path::PathBuf};

use core_types::{Matrix, Result};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

pub fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "fixtures", name]
        .iter()
        .collect()
}

/// The inputs and answers that `library`'s export script wrote.
pub fn answers(library: &str) -> Value {
    serde_json::from_slice(&fs::read(path(&format!("{library}/answers.json"))).unwrap()).unwrap()
}

#[cfg(feature = "onnx")]
pub fn onnx(name: &str) -> interop::onnx::OnnxModel {
    interop::onnx::OnnxModel::from_path(path(&format!("{name}.onnx"))).unwrap()
}

pub fn list<V: DeserializeOwned>(value: &Value) -> Vec<V> {
    serde_json::from_value(value.clone()).unwrap()
}

pub fn matrix(value: &Value) -> Matrix<f64> {
    let rows: Vec<Vec<f64>> = list(value);
    Matrix::from_row_slice(rows.len(), rows[0].len(), &rows.concat())
}

pub fn column(values: Vec<f64>) -> Matrix<f64> {
    Matrix::from_vec(values.len(), 1, values)
}

#[track_caller]
pub fn assert_close(found: &Matrix<f64>, expected: &Matrix<f64>, tolerance: f64) {
    approx::assert_relative_eq!(
        found,
        expected,
        epsilon = tolerance,
        max_relative = tolerance
    );
}

#[track_caller]
pub fn assert_refused<V: Debug>(result: Result<V>, reason: &str) {
    let message = result.unwrap_err().to_string();
    assert!(
        message.contains(reason),
        "{message:?} does not mention {reason:?}"
    );
}

/// A copy that has been through JSON.
pub fn reloaded<M>(model: &M) -> M
where
    M: Clone + Debug + Send + Sync + Serialize + DeserializeOwned,
{
    serde_json::from_str(&serde_json::to_string(model).unwrap()).unwrap()
}
