//! Methods that divide rows into clusters.

mod affinity;
mod agglomerative;
mod birch;
mod feature_tree;
mod graph;
mod kmeans;
mod leading_vectors;
mod limits;
mod linkage;
mod lloyd;
mod mean_shift;
mod merges;
mod messages;
mod numbering;
mod pairs;
mod seeding;
mod spectral;
mod ward;

pub use affinity::{AffinityPropagation, AffinityPropagationParams};
pub use agglomerative::{Agglomerative, AgglomerativeParams};
pub use birch::{Birch, BirchParams};
pub use kmeans::{KMeans, KMeansParams};
pub use linkage::Linkage;
pub use mean_shift::{MeanShift, MeanShiftParams};
pub use spectral::{SpectralClustering, SpectralClusteringParams};
