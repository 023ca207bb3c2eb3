#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod change;
pub mod check;
#[cfg(feature = "faer")]
#[doc(hidden)]
pub mod eigen;
mod error;
mod float;
mod matrix;
#[cfg(any(feature = "ndarray", feature = "ndarray-0-16"))]
mod ndarrays;
mod nested;
mod pointers;
mod quantile;
#[doc(hidden)]
pub mod rotation;
mod traits;

pub use change::{ColumnChange, Rescaling};
pub use error::{Error, Result};
pub use float::Float;
pub use matrix::{AsMatrix, Dense, Matrix, MatrixView, Vector, row, rows};
pub use nalgebra;
pub use quantile::{QuantileMethod, quantile};
pub use traits::{
    Cluster, Fit, FitUnsupervised, Label, PartialFit, PartialFitUnsupervised, Predict,
    PredictProba, Tagged, Transform,
};
