#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod anomaly;
mod classes;
mod cluster;
mod distance;
mod draws;
mod kernel;
mod linear;
mod neighbours;
mod setting;
mod shortlist;
mod symmetric;
mod table;
mod tags;

pub use anomaly::{KnnScorer, KnnScorerParams};
pub use cluster::*;
pub use core_types::{
    self, AsMatrix, Cluster, Error, Fit, FitUnsupervised, Float, Label, Matrix, MatrixView,
    PartialFit, PartialFitUnsupervised, Predict, PredictProba, Result, Transform, nalgebra, row,
    rows,
};
pub use kernel::{KernelClassifier, KernelClassifierParams};
pub use linear::*;
pub use neighbours::*;
