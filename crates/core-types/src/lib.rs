#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

pub mod check;
mod error;
mod float;
mod matrix;
mod traits;

pub use error::{Error, Result};
pub use float::Float;
pub use matrix::{AsMatrix, Matrix, MatrixView, Vector, row, rows};
pub use nalgebra;
pub use traits::{
    Cluster, Fit, FitUnsupervised, Label, PartialFit, PartialFitUnsupervised, Predict,
    PredictProba, Transform,
};
