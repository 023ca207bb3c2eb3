#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod balanced;
mod batches;
mod choice;
mod cross_validation;
mod draw;
mod folds;
mod generator;
mod numbering;
mod observations;
mod partition;
mod shaped;
mod shuffle;

pub use balanced::{balanced_sample, random_balanced_sample};
pub use batches::Batches;
pub use choice::{Choice, choice};
#[cfg(feature = "parallel")]
pub use cross_validation::par_cross_validate;
pub use cross_validation::{Summary, cross_validate};
pub use folds::{Folds, KFold, SamplerWithData, Split, Splits, TimeOrdered};
pub use generator::{FIXED_SEED, Generator};
pub use observations::{Columns, Observations};
pub use partition::{partition, partition_in_order, train_test_split};
pub use shaped::Shaped;
pub use shuffle::{permutation, shuffle, shuffled};

pub use core_types::{self, Error, Result, nalgebra};
pub use rand_chacha::rand_core::{self, Rng};
