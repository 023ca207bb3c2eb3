//! The crate against scikit-learn, worked examples and its own properties.

mod encoders;
mod fixture;
mod imputer;
mod scaler;
mod windows;
