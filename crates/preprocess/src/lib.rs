#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod imputer;
mod integer_encoder;
mod missing;
mod moments;
mod one_hot;
mod pooling;
mod running_mean;
mod scaler;
mod tags;

pub use core_types::{
    self, AsMatrix, Error, Fit, FitUnsupervised, Float, Label, Matrix, MatrixView,
    PartialFitUnsupervised, Predict, Result, Transform, nalgebra, row, rows,
};
pub use imputer::{
    Categorical, CategoricalModel, Either, FnEstimator, FnModel, Imputer, ImputerParams,
};
pub use integer_encoder::{IntegerEncoder, unique};
pub use missing::columns_with_missing;
pub use one_hot::OneHotEncoder;
pub use pooling::{mean_pool1d, pool1d, pool1d_into};
pub use running_mean::{RunningMean, running_mean};
pub use scaler::{Scaler, ScalerParams};
