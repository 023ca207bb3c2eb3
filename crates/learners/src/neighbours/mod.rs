//! Prediction from the nearest training rows.

mod classifier;
mod regressor;
mod voters;

pub use classifier::{KnnClassifier, KnnClassifierParams};
pub use regressor::{KnnRegressor, KnnRegressorParams};
pub use voters::Weighting;
