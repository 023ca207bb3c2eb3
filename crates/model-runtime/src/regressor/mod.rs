//! From clip features to a number.

mod linear;
mod regression;

pub use linear::{Line, Regressor};
pub use regression::Regression;
