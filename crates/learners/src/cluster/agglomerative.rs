use core_types::{AsMatrix, Cluster, Error, FitUnsupervised, Float, Result};
use serde::{Deserialize, Serialize};

use super::linkage::Linkage;
use super::merges::{self, Merge};
use super::{limits, numbering::Groups};
use crate::{setting, table::Table};

/// The settings of [`Agglomerative`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct AgglomerativeParams {
    stop: Stop,
    linkage: Linkage,
    row_limit: usize,
}

impl Default for AgglomerativeParams {
    fn default() -> Self {
        Self {
            stop: Stop::Clusters(2),
            linkage: Linkage::Ward,
            row_limit: 10_000,
        }
    }
}

impl AgglomerativeParams {
    /// Merges until this many clusters are left, at most the number of rows. The default is 2.
    pub fn clusters(mut self, count: usize) -> Self {
        self.stop = Stop::Clusters(count);
        self
    }

    /// Merges only clusters closer than this, in place of stopping at a count.
    pub fn distance_threshold(mut self, distance: f64) -> Self {
        self.stop = Stop::Distance(distance);
        self
    }

    /// How the distance between clusters is measured. The default is [`Linkage::Ward`].
    pub fn linkage(mut self, linkage: Linkage) -> Self {
        self.linkage = linkage;
        self
    }

    /// The most rows to accept. The default is 10,000, which take 400 MB: `4n²` bytes. Ward's
    /// linkage on at most 96 columns needs only two copies of the rows.
    pub fn row_limit(mut self, rows: usize) -> Self {
        self.row_limit = rows;
        self
    }

    fn run(&self, x: &Table) -> Result<Agglomerative> {
        let rows = x.height();
        limits::check_rows("agglomerative clustering", rows, self.row_limit)?;
        match self.stop {
            Stop::Clusters(count) => limits::check_clusters(count, rows)?,
            Stop::Distance(distance) => setting::non_negative("the distance threshold", distance)?,
        }
        let merges = merges::merges(x, vec![1.0; rows], self.linkage);
        let clusters = match self.stop {
            Stop::Clusters(count) => count,
            Stop::Distance(limit) => rows - merges.partition_point(|m| m.distance < limit),
        };
        Ok(Agglomerative { merges, clusters })
    }
}

impl<T: Float> FitUnsupervised<T> for AgglomerativeParams {
    type Model = Agglomerative;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Agglomerative> {
        self.run(&Table::training(x)?)
    }
}

impl<T: Float> Cluster<T> for AgglomerativeParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.labels())
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        self.clone().clusters(count).cluster(x)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Stop {
    Clusters(usize),
    Distance(f64),
}

/// Agglomerative clustering: every row starts alone, and the two closest clusters merge in turn.
///
/// The model is the whole tree of merges, which can be cut again at any count. Time and memory
/// grow with the square of the rows, so more than [10,000](AgglomerativeParams::row_limit) are refused.
///
/// ```
/// use learners::{Agglomerative, FitUnsupervised, Linkage, rows};
///
/// let x = rows(&[0.0, 1.0, 5.0, 20.0], 1)?;
/// let tree = Agglomerative::params().linkage(Linkage::Single).fit(&x)?;
/// assert_eq!(tree.labels(), [0, 0, 0, 1]);
/// assert_eq!(tree.cut(3)?, [0, 0, 1, 2]);
/// assert_eq!(tree.distances(), [1.0, 4.0, 15.0]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Agglomerative {
    merges: Vec<Merge>,
    clusters: usize,
}

#[derive(Deserialize)]
struct Stored {
    merges: Vec<Merge>,
    clusters: usize,
}

impl TryFrom<Stored> for Agglomerative {
    type Error = Error;

    fn try_from(Stored { merges, clusters }: Stored) -> Result<Self> {
        let rows = merges.len() + 1;
        limits::check_clusters(clusters, rows)?;
        let mut groups = Groups::singletons(rows);
        for &Merge {
            rows: (a, b),
            distance,
        } in &merges
        {
            setting::non_negative("a merge's distance", distance)?;
            let joins = a.max(b) < rows && groups.join(a, b);
            let found = format_args!("of rows {a} and {b}");
            setting::require(joins, "a merge", found, "rows of two different clusters")?;
        }
        Ok(Self { merges, clusters })
    }
}

impl Agglomerative {
    /// The default settings.
    pub fn params() -> AgglomerativeParams {
        AgglomerativeParams::default()
    }

    /// The cluster of each training row, numbered in order of first appearance.
    pub fn labels(&self) -> Vec<usize> {
        merges::cut(&self.merges, self.clusters)
    }

    /// The labels for another number of clusters.
    ///
    /// # Errors
    /// If `clusters` is 0 or more than the number of rows.
    pub fn cut(&self, clusters: usize) -> Result<Vec<usize>> {
        limits::check_clusters(clusters, self.merges.len() + 1)?;
        Ok(merges::cut(&self.merges, clusters))
    }

    /// The distance of each merge, rising. A wide step marks a natural place to cut.
    pub fn distances(&self) -> Vec<f64> {
        self.merges.iter().map(|merge| merge.distance).collect()
    }
}
