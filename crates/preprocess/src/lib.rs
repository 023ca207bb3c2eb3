#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod imputer;
mod missing;
mod moments;
mod scaler;

pub use core_types::{
    AsMatrix, Error, FitUnsupervised, Matrix, PartialFitUnsupervised, Result, Transform, row, rows,
};
pub use imputer::{
    Categorical, CategoricalModel, Either, FnEstimator, FnModel, Imputer, ImputerParams,
};
pub use missing::columns_with_missing;
pub use scaler::{Scaler, ScalerParams};
