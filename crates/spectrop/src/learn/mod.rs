//! Projections learned from data.
//!
//! | to | use |
//! | --- | --- |
//! | keep the most variance | [`Pca`] |
//! | separate or predict classes | [`Lda`] |
//! | bring rows of one class together, for nearest neighbours | [`Nca`] |
//! | predict numbers | [`LinearRegression`] |
//! | learn from batches, threads or shards | [`IncrementalPca`], [`IncrementalLda`], or their [`Moments`] and [`ClassMoments`] |
//! | learn LDA or NCA without labels | [`Clustered`] |
//! | learn one projection on what another leaves | [`Chain`] |
//! | learn from chunks of samples | [`SpectralLearner`] |
//!
//! A basis has one vector a row, as in [`Projector`](crate::Projector), and [`ToProjector`] turns
//! any of these models into one.
//!
//! Every learner takes `f32` or `f64` rows, of values up to 1e100 in size, and computes in `f64`.
//! None is randomised. Work is cut into pieces by the shape of the data alone and then shared
//! among rayon's threads, so the thread count never changes a result.

mod affine;
mod chain;
mod class_moments;
mod clustered;
mod eigen;
mod incremental;
mod input;
mod lda;
mod linalg;
mod moments;
mod nca;
mod pca;
mod regression;
mod residue;
mod scatter;
mod spectral;
mod stored;
mod to_projector;

pub use chain::{Chain, ChainParams, Stage};
pub use class_moments::ClassMoments;
pub use clustered::Clustered;
pub use incremental::{IncrementalLda, IncrementalPca};
pub use lda::{Lda, LdaParams, Priors, Shrinkage};
pub use moments::Moments;
pub use nca::{Nca, NcaParams};
pub use pca::{Pca, PcaParams};
pub use regression::{LinearRegression, LinearRegressionParams};
pub use spectral::SpectralLearner;
pub use to_projector::ToProjector;
