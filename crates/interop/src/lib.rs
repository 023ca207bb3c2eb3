// The README's examples need every feature.
#![cfg_attr(
    all(feature = "linfa", feature = "onnx", feature = "smartcore"),
    doc = include_str!("../README.md")
)]
#![cfg_attr(
    not(all(feature = "linfa", feature = "onnx", feature = "smartcore")),
    doc = "Other libraries' models behind the core traits, by the features `linfa`, `onnx` and `smartcore`."
)]
#![deny(missing_docs)]

#[cfg(feature = "linfa")]
pub mod linfa;
#[cfg(feature = "onnx")]
pub mod onnx;
#[cfg(feature = "smartcore")]
pub mod smartcore;

#[cfg(any(feature = "linfa", feature = "onnx", feature = "smartcore"))]
mod classes;
#[cfg(any(feature = "linfa", feature = "smartcore"))]
mod clustering;
#[cfg(any(feature = "linfa", feature = "smartcore"))]
mod estimator;
#[cfg(any(feature = "linfa", feature = "onnx", feature = "smartcore"))]
mod guard;

#[cfg(any(feature = "linfa", feature = "smartcore"))]
pub use clustering::Clustering;
pub use core_types::{
    self, AsMatrix, Cluster, Error, Fit, FitUnsupervised, Float, Label, Matrix, Predict,
    PredictProba, Result, Transform, nalgebra, row, rows,
};
