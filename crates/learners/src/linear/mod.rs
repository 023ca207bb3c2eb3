//! Linear models, fitted at once or row by row.

mod affine;
mod online_linear;
mod online_logistic;
mod ridge;
mod softmax_class;

pub use online_linear::{OnlineLinearRegression, OnlineLinearRegressionParams};
pub use online_logistic::{OnlineLogisticRegression, OnlineLogisticRegressionParams};
pub use ridge::{Ridge, RidgeParams};
