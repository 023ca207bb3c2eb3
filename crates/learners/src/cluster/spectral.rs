use core_types::{AsMatrix, Cluster, Error, FitUnsupervised, Float, Result};
use serde::{Deserialize, Serialize};

use super::kmeans::KMeans;
use super::{graph::Graph, leading_vectors::leading_vectors, limits, numbering};
use crate::{draws::Draws, setting, table::Table};

/// The settings of [`SpectralClustering`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct SpectralClusteringParams {
    clusters: usize,
    affinity: Affinity,
    row_limit: Option<usize>,
    seed: u64,
}

impl Default for SpectralClusteringParams {
    fn default() -> Self {
        Self {
            clusters: 8,
            affinity: Affinity::Automatic,
            row_limit: None,
            seed: 0,
        }
    }
}

impl SpectralClusteringParams {
    /// The number of clusters, at most the number of rows. The default is 8.
    pub fn clusters(mut self, count: usize) -> Self {
        self.clusters = count;
        self
    }

    /// Links each row to this many nearest rows, counting itself, so at least 2. The default is
    /// 10, or half the rows of an average cluster if that is less.
    pub fn neighbours(mut self, count: usize) -> Self {
        self.affinity = Affinity::Neighbours(count);
        self
    }

    /// Links all rows with the weight `exp(−gamma · distance²)`, in place of the nearest ones.
    pub fn gamma(mut self, gamma: f64) -> Self {
        self.affinity = Affinity::Kernel(gamma);
        self
    }

    /// The most rows to accept. The default is 50,000, or 5,000 with [`Self::gamma`], whose graph
    /// takes `8n²` bytes.
    pub fn row_limit(mut self, rows: usize) -> Self {
        self.row_limit = Some(rows);
        self
    }

    /// The seed for the eigenvectors and for k-means. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    fn graph(&self, x: &Table) -> Result<Graph> {
        let check_rows = |default| {
            limits::check_rows(
                "spectral clustering",
                x.height(),
                self.row_limit.unwrap_or(default),
            )
        };
        let neighbours = match self.affinity {
            Affinity::Automatic => (x.height() / (2 * self.clusters)).clamp(2, 10),
            Affinity::Neighbours(count) => count,
            Affinity::Kernel(gamma) => {
                setting::positive("gamma", gamma)?;
                check_rows(5_000)?;
                return Ok(Graph::of_kernel(x, gamma));
            }
        };
        setting::require(
            neighbours >= 2,
            "the number of neighbours",
            neighbours,
            "at least 2",
        )?;
        check_rows(50_000)?;
        Ok(Graph::of_neighbours(x, neighbours))
    }

    fn run(&self, x: &Table) -> Result<SpectralClustering> {
        limits::check_clusters(self.clusters, x.height())?;
        let graph = self.graph(x)?;
        let components = graph.components();
        let count = components.iter().max().map_or(0, |last| last + 1);
        let embedding = match count.cmp(&self.clusters) {
            std::cmp::Ordering::Equal => return Ok(SpectralClustering { labels: components }),
            // Every way of grouping the components cuts no edge, so let their positions decide.
            std::cmp::Ordering::Greater => component_means(x, &components),
            std::cmp::Ordering::Less => {
                let mut draws = Draws::new(self.seed, u64::MAX);
                let mut vectors = leading_vectors(&graph, self.clusters, &mut draws)?;
                for (row, scale) in vectors.rows_mut().zip(graph.scales()) {
                    row.iter_mut().for_each(|value| *value *= scale);
                }
                vectors
            }
        };
        let kmeans = KMeans::params().clusters(self.clusters).starts(10);
        let labels = kmeans.seed(self.seed).run(&embedding)?.1;
        Ok(SpectralClustering { labels })
    }
}

impl<T: Float> FitUnsupervised<T> for SpectralClusteringParams {
    type Model = SpectralClustering;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<SpectralClustering> {
        self.run(&Table::training(x)?)
    }
}

impl<T: Float> Cluster<T> for SpectralClusteringParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.labels)
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        self.clone().clusters(count).cluster(x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Affinity {
    Automatic,
    Neighbours(usize),
    Kernel(f64),
}

/// For each row, the mean of its component.
fn component_means(x: &Table, components: &[usize]) -> Table {
    let mut rows: Vec<usize> = (0..components.len()).collect();
    rows.sort_by_key(|&row| components[row]);
    let members = rows.chunk_by(|&a, &b| components[a] == components[b]);
    let means = members.flat_map(|members| x.select(members.iter().copied()).means());
    Table::new(means.collect(), x.width()).select(components.iter().copied())
}

/// Spectral clustering: k-means on the leading eigenvectors of a graph that links close rows.
/// It follows shapes, such as rings, that have no useful centre.
///
/// The default graph links nearest neighbours, so it needs no scale. Building it takes time that
/// grows with the square of the rows, so more than [50,000](SpectralClusteringParams::row_limit)
/// are refused.
///
/// ```
/// use learners::{Cluster, Matrix, SpectralClustering};
///
/// let rings = Matrix::from_fn(200, 2, |row, column| {
///     let (radius, angle) = (if row < 100 { 1.0 } else { 3.0 }, row as f64 * 0.0628);
///     radius * [angle.cos(), angle.sin()][column]
/// });
/// let labels = SpectralClustering::params().clusters(2).cluster(&rings)?;
/// assert_eq!(labels, [[0; 100], [1; 100]].concat());
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct SpectralClustering {
    labels: Vec<usize>,
}

#[derive(Deserialize)]
struct Stored {
    labels: Vec<usize>,
}

impl TryFrom<Stored> for SpectralClustering {
    type Error = Error;

    fn try_from(Stored { labels }: Stored) -> Result<Self> {
        numbering::check_no_gaps(&labels)?;
        Ok(Self { labels })
    }
}

impl SpectralClustering {
    /// The default settings.
    pub fn params() -> SpectralClusteringParams {
        SpectralClusteringParams::default()
    }

    /// The cluster of each training row.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }
}
