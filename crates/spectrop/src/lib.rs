#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod bands;
mod chunk;
mod dct;
mod decibels;
mod framer;
#[cfg(feature = "learn")]
pub mod learn;
mod limits;
mod planner;
mod projector;
mod rows;
mod simd;
mod spectral_projector;
mod spectrogram;
mod tags;
mod window;

pub use bands::{Bands, Buckets, Mel, MelNorm, MelParams, MelScale, geometric_sequence};
pub use chunk::{Amplitude, ChunkTransform, Magnitude, Power};
pub use core_types::{
    self, AsMatrix, Cluster, Error, Fit, FitUnsupervised, Float, Label, Matrix, MatrixView,
    PartialFit, PartialFitUnsupervised, Predict, PredictProba, Result, Transform, nalgebra, row,
    rows,
};
pub use dct::Dct;
pub use decibels::{Decibels, ln_in_place};
pub use framer::Framer;
pub use limits::MAX_FRAME;
pub use planner::FftPlanner;
pub use projector::{Projector, Residues};
pub use realfft::num_complex::Complex;
pub use rows::Rows;
pub use spectral_projector::SpectralProjector;
pub use spectrogram::{Spectrogram, SpectrogramParams, Spectrum};
pub use window::Window;
