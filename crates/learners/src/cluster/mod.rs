//! Methods that divide rows into clusters.

mod kmeans;
mod limits;
mod lloyd;
mod numbering;

pub use kmeans::{KMeans, KMeansParams};
