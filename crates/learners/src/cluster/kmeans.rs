use core_types::{AsMatrix, Cluster, FitUnsupervised, Float, Matrix, Predict, Result};
use serde::{Deserialize, Serialize};

use super::{limits, lloyd, numbering::close_gaps, seeding::seed_centres};
use crate::distance::Points;
use crate::{draws::Draws, setting, table::Table};

/// The settings of [`KMeans`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct KMeansParams {
    clusters: usize,
    starts: usize,
    max_rounds: usize,
    tolerance: f64,
    seed: u64,
}

impl Default for KMeansParams {
    fn default() -> Self {
        Self {
            clusters: 8,
            starts: 4,
            max_rounds: 300,
            tolerance: 1e-4,
            seed: 0,
        }
    }
}

impl KMeansParams {
    /// The number of clusters, at most the number of rows. The default is 8.
    /// Data with fewer distinct rows gets one cluster for each.
    pub fn clusters(mut self, count: usize) -> Self {
        self.clusters = count;
        self
    }

    /// How many seedings to run; the one that ends with the least inertia wins. The default is 4.
    pub fn starts(mut self, count: usize) -> Self {
        self.starts = count;
        self
    }

    /// The most rounds of one run. The default is 300.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.max_rounds = rounds;
        self
    }

    /// A run ends when the centres' squared moves add up to no more than this share of the
    /// columns' mean variance. The default is 0.0001.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// The seed for the choice of starting centres. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The model and the cluster of each row.
    pub(super) fn run(&self, x: &Table) -> Result<(KMeans, Vec<usize>)> {
        limits::check_clusters(self.clusters, x.height())?;
        setting::at_least_one("the number of starts", self.starts)?;
        setting::at_least_one("the most rounds", self.max_rounds)?;
        setting::non_negative("the tolerance", self.tolerance)?;

        let run = |start: usize| {
            let mut draws = Draws::new(self.seed, start as u64);
            let mut centres = seed_centres(x, self.clusters, &mut draws);
            lloyd::refine(x, &mut centres, self.max_rounds, self.tolerance);
            let points = Points::new(&centres);
            let nearest = points.map_rows(x, |row| points.nearest(row));
            let inertia: f64 = nearest.iter().map(|found| found.1).sum();
            (inertia, centres, nearest)
        };
        let (inertia, centres, nearest) =
            (1..self.starts).map(run).fold(
                run(0),
                |best, next| if next.0 < best.0 { next } else { best },
            );

        let mut labels: Vec<usize> = nearest.iter().map(|found| found.0).collect();
        let centres = Points::new(&centres.select(close_gaps(&mut labels)));
        Ok((KMeans { centres, inertia }, labels))
    }
}

impl<T: Float> FitUnsupervised<T> for KMeansParams {
    type Model = KMeans;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<KMeans> {
        Ok(self.run(&Table::training(x)?)?.0)
    }
}

impl<T: Float> Cluster<T> for KMeansParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.1)
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        self.clone().clusters(count).cluster(x)
    }
}

/// K-means: centres that make the sum of squared distances from each row to its nearest centre
/// small, found by Lloyd's method from greedy k-means++ seedings. In a table of more than a
/// million values, a sample of the rows judges each seed's candidates.
///
/// ```
/// use learners::{FitUnsupervised, KMeans, Predict, rows};
///
/// let model = KMeans::params().clusters(2).fit(&rows(&[0.0, 2.0, 10.0, 12.0], 1)?)?;
/// let cluster = model.predict_one(&[9.0])?;
/// assert_eq!((model.centres()[(cluster, 0)], model.inertia()), (11.0, 4.0));
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KMeans {
    centres: Points,
    inertia: f64,
}

impl KMeans {
    /// The default settings.
    pub fn params() -> KMeansParams {
        KMeansParams::default()
    }

    /// One row a cluster.
    pub fn centres(&self) -> Matrix<f64> {
        self.centres.to_matrix()
    }

    /// The sum of squared distances from the training rows to their centres.
    pub fn inertia(&self) -> f64 {
        self.inertia
    }
}

impl<T: Float> Predict<T> for KMeans {
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = Table::input(x, self.centres.width())?;
        Ok(self.centres.nearest_to_each(&x))
    }
}
