//! Filling missing values by rounds of column-by-column prediction, with any estimator.

mod categorical;
mod closures;
mod column;
mod either;
mod fitted;
mod params;

pub use categorical::{Categorical, CategoricalModel};
pub use closures::{FnEstimator, FnModel};
pub use either::Either;
pub use fitted::Imputer;
pub use params::ImputerParams;
