//! How far apart two clusters are.

use serde::{Deserialize, Serialize};

/// The distance between two clusters, from the Euclidean distances between their rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Linkage {
    /// The root of twice the rise in the sum of squares that merging them would cause.
    #[default]
    Ward,
    /// The largest distance between a row of one and a row of the other.
    Complete,
    /// The mean of those distances.
    Average,
    /// The least of those distances.
    Single,
}

/// The clusters so far, each named by its first row. Ward's distances are squared.
pub(super) trait Clusters {
    fn between(&self, a: usize, b: usize) -> f64;

    /// The nearest other cluster, the first among equals, and its distance.
    fn nearest(&self, cluster: usize) -> (usize, f64);

    fn merge(&mut self, kept: usize, gone: usize);
}
