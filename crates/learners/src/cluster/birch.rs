use core_types::{
    AsMatrix, Cluster, Error, FitUnsupervised, Float, Matrix, Predict, Result, check,
};
use serde::{Deserialize, Serialize};

use super::feature_tree::{Feature, FeatureTree};
use super::linkage::Linkage;
use super::{limits, merges, numbering};
use crate::{distance::Points, setting, table::Table};

/// How many subclusters a threshold found from the data allows, unless the clusters need more.
const AUTOMATIC_SUBCLUSTERS: usize = 1_000;

/// How many subclusters the final merging, whose cost is quadratic, accepts.
const MOST_SUBCLUSTERS: usize = 10_000;

/// The settings of [`Birch`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct BirchParams {
    clusters: usize,
    threshold: Option<f64>,
    branching: usize,
}

impl Default for BirchParams {
    fn default() -> Self {
        Self {
            clusters: 3,
            threshold: None,
            branching: 50,
        }
    }
}

impl BirchParams {
    /// The number of clusters, at most the number of rows. The default is 3.
    /// If there are fewer subclusters, each is a cluster.
    pub fn clusters(mut self, count: usize) -> Self {
        self.clusters = count;
        self
    }

    /// The largest radius of a subcluster: the root mean square distance of its rows from their
    /// mean. One that yields more than 10,000 subclusters is an error. By default it starts at 0
    /// and rises whenever there are more than 1,000, or ten a cluster if that is more.
    pub fn threshold(mut self, radius: f64) -> Self {
        self.threshold = Some(radius);
        self
    }

    /// The most entries in a node of the tree, from 3 to 1,000. The default is 50.
    pub fn branching(mut self, entries: usize) -> Self {
        self.branching = entries;
        self
    }

    fn summarise(&self, x: &Table) -> Result<FeatureTree> {
        let threshold = self.threshold.unwrap_or(0.0);
        setting::non_negative("the threshold", threshold)?;
        let holds = (3..=1_000).contains(&self.branching);
        setting::require(holds, "the branching", self.branching, "from 3 to 1000")?;
        let allowed = (10 * self.clusters).clamp(AUTOMATIC_SUBCLUSTERS, MOST_SUBCLUSTERS);
        let mut tree = FeatureTree::new(x.width(), threshold, self.branching);
        for row in x.rows() {
            tree.insert(&Feature::of_row(row));
            if self.threshold.is_none() && tree.subcluster_count > allowed {
                tree = tree.coarsened();
            } else if tree.subcluster_count > MOST_SUBCLUSTERS {
                let expected = format!("one that yields at most {MOST_SUBCLUSTERS} subclusters");
                return Err(Error::invalid("the threshold", threshold, expected));
            }
        }
        Ok(tree)
    }

    fn run(&self, x: &Table) -> Result<(Birch, Vec<usize>)> {
        limits::check_clusters(self.clusters, x.height())?;
        let tree = self.summarise(x)?;
        let subclusters = tree.subclusters();
        let means = subclusters.iter().flat_map(|s| &s.mean).copied();
        let means = Table::new(means.collect(), x.width());

        // A subcluster that is nearest to no row could leave a cluster empty.
        let mut labels = Points::new(&means).nearest_to_each(x);
        let used = numbering::close_gaps(&mut labels);
        if used.len() < self.clusters {
            log::warn!(
                "Birch found {} subclusters for {} clusters",
                used.len(),
                self.clusters
            );
        }
        let sizes = used.iter().map(|&s| subclusters[s].count).collect();
        let means = means.select(used);
        let merges = merges::merges(&means, sizes, Linkage::Ward);
        let clusters = merges::cut(&merges, self.clusters.min(means.height()));
        labels
            .iter_mut()
            .for_each(|label| *label = clusters[*label]);
        let model = Birch {
            subclusters: Points::new(&means),
            clusters,
            threshold: tree.threshold,
        };
        Ok((model, labels))
    }
}

impl<T: Float> FitUnsupervised<T> for BirchParams {
    type Model = Birch;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Birch> {
        Ok(self.run(&Table::training(x)?)?.0)
    }
}

impl<T: Float> Cluster<T> for BirchParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.1)
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        self.clone().clusters(count).cluster(x)
    }
}

/// Birch: one pass gathers the rows into small subclusters, which Ward's method then merges,
/// weighing each by its size. A row belongs to the cluster of its nearest subcluster.
///
/// The time grows in proportion to the rows, so there is no row limit.
///
/// ```
/// use learners::{Birch, FitUnsupervised, Predict, rows};
///
/// let x = rows(&[0.0, 0.2, 3.0, 20.0, 20.2], 1)?;
/// let model = Birch::params().clusters(2).threshold(0.5).fit(&x)?;
/// assert_eq!(model.subclusters().nrows(), 3);
/// assert_eq!(model.predict(&x)?, [0, 0, 0, 1, 1]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Birch {
    subclusters: Points,
    /// The cluster of each subcluster.
    clusters: Vec<usize>,
    threshold: f64,
}

#[derive(Deserialize)]
struct Stored {
    subclusters: Points,
    clusters: Vec<usize>,
    threshold: f64,
}

impl TryFrom<Stored> for Birch {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let count = stored.subclusters.count();
        check::count("labels (one a subcluster)", count, stored.clusters.len())?;
        numbering::check_no_gaps(&stored.clusters)?;
        Ok(Self {
            subclusters: stored.subclusters,
            clusters: stored.clusters,
            threshold: stored.threshold,
        })
    }
}

impl Birch {
    /// The default settings.
    pub fn params() -> BirchParams {
        BirchParams::default()
    }

    /// The mean of each subcluster, one a row.
    pub fn subclusters(&self) -> Matrix<f64> {
        self.subclusters.to_matrix()
    }

    /// The threshold that was set, or found from the data.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }
}

impl<T: Float> Predict<T> for Birch {
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = Table::input(x, self.subclusters.width())?;
        let nearest = self.subclusters.nearest_to_each(&x);
        Ok(nearest
            .iter()
            .map(|&subcluster| self.clusters[subcluster])
            .collect())
    }
}
