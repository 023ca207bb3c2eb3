//! Tests of the learned projections.

mod chain;
mod data;
mod lda;
mod moments;
mod nca;
mod pca;
mod properties;
mod regression;
mod spectral;
mod stored;
