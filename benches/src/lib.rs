//! Inputs that the benchmarks share.

pub mod labelled_rows;
pub mod noise;
