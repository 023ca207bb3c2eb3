//! Tests of the learned projections.
#![cfg(feature = "learn")]

mod data;
mod lda;
mod moments;
mod pca;
