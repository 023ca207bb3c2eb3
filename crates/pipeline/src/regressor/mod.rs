//! Fitting and scoring regressors, which estimate a number.

mod ridge;
mod scores;
mod targets;
mod training;

pub use scores::RegressorScores;
pub(crate) use targets::{check_numbers, hint_at_numbers};
pub(crate) use training::train;
