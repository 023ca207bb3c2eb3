//! Projections learned from data.
//!
//! Every learner takes `f32` or `f64` rows, computes in `f64` and keeps its model in `f64`, so one
//! fitted model serves both. Work is cut into pieces by the shape of the data alone and then
//! shared among rayon's threads: the thread count never changes a result.

mod affine;
mod class_moments;
mod eigen;
mod input;
mod lda;
mod linalg;
mod moments;
mod pca;
mod scatter;
mod stored;

pub use class_moments::ClassMoments;
pub use lda::{Lda, LdaParams, Priors, Shrinkage};
pub use moments::Moments;
pub use pca::{Pca, PcaParams};
