//! Fitting and scoring classifiers.

mod additions;
mod annotated_folds;
mod batch;
mod blanks;
mod blend;
mod design;
mod labelled;
mod linear;
mod log_loss;
mod members;
mod novelty;
mod online;
mod relevance;
mod robustness;
mod sample;
mod scores;
mod training;
mod updating;

pub use scores::ClassifierScores;
pub(crate) use scores::check_labels;
pub(crate) use training::train;
pub(crate) use updating::updated;
