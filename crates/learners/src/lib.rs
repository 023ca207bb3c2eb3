#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod classes;
mod cluster;
mod distance;
mod draws;
mod linear;
mod neighbours;
mod setting;
mod shortlist;
mod symmetric;
mod table;

pub use cluster::*;
pub use core_types::{
    AsMatrix, Cluster, Error, Fit, FitUnsupervised, Matrix, PartialFit, Predict, PredictProba,
    Result, row, rows,
};
pub use linear::*;
pub use neighbours::*;
