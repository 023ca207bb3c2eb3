//! Fitting and scoring anomaly detectors, which learn from normal recordings alone.

mod aspects;
mod gauge;
mod limits;
mod run;
mod scale;
mod scores;
mod screening;
mod speed;
mod training;

pub use scores::DetectorScores;
pub(crate) use training::{train, updated};
