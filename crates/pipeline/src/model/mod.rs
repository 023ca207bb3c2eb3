//! A trained model on recordings and data sets.

mod data_sets;
mod wrapper;

pub use wrapper::Model;
