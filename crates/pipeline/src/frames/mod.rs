//! Fitting and scoring a model that scores every class at every moment.

mod crops;
mod descent;
mod evaluating;
mod pieces;
mod plan;
mod rules;
mod scores;
mod training;

pub(crate) use evaluating::evaluate;
pub use scores::{LabelScore, MultiLabelScores};
pub(crate) use training::train;
