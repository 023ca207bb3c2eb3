//! The streamed mean and covariance of unlabelled rows.

use core_types::{AsMatrix, Error, Float, Matrix, PartialFitUnsupervised, Result, check};
use serde::{Deserialize, Serialize};

use super::scatter::Scatter;
use super::stored;

/// The count, mean and scatter of the rows seen so far: all that a [`Pca`](super::Pca) needs.
///
/// Any split of the rows into batches, threads or shards gives the same moments, to rounding. They
/// take `width²` numbers whatever the count of rows, and serialise to half of that.
///
/// ```
/// use spectrop::{PartialFitUnsupervised, rows};
/// use spectrop::learn::{Moments, Pca};
///
/// let (mut here, mut there) = (Moments::new(2)?, Moments::new(2)?);
/// here.partial_fit(&rows(&[0.0, 0.0, 1.0, 1.0], 2)?)?;
/// there.partial_fit(&rows(&[5.0, 5.0], 2)?)?;
/// here.merge(&there)?;
/// assert_eq!(here.mean(), [2.0, 2.0]);
/// let pca = Pca::params().components(1).fit_moments(&here)?;
/// assert!((pca.explained_variance()[0] - 14.0).abs() < 1e-12);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredMoments")]
pub struct Moments {
    pub(super) sums: Scatter,
}

impl Moments {
    /// The moments of no rows, for rows of `width` columns.
    ///
    /// # Errors
    /// If `width` is 0.
    pub fn new(width: usize) -> Result<Self> {
        stored::positive("the width", width)?;
        let sums = Scatter::new(width, 1);
        Ok(Self { sums })
    }

    /// Adds the rows that `other` has seen.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        check::count("columns", self.width(), other.width())?;
        self.sums.check_room(other.count())?;
        self.sums.merge(&other.sums, &[0]);
        Ok(())
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.sums.width()
    }

    /// The number of rows seen.
    pub fn count(&self) -> u64 {
        self.sums.count()
    }

    /// The mean of each column; zeros before the first row.
    pub fn mean(&self) -> &[f64] {
        &self.sums.means
    }

    /// The population covariance, `Σ (x − mean)(x − mean)ᵀ / count`; zeros before the first row.
    pub fn covariance(&self) -> Matrix<f64> {
        covariance(&self.sums)
    }
}

pub(super) fn covariance(scatter: &Scatter) -> Matrix<f64> {
    let (width, count) = (scatter.width(), scatter.count().max(1) as f64);
    Matrix::from_fn(width, width, |i, j| {
        scatter.sums[(i.max(j), i.min(j))] / count
    })
}

impl<T: Float> PartialFitUnsupervised<T> for Moments {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>) -> Result<()> {
        let x = &x.dense()?;
        self.sums.add(&x.as_matrix(), None, &mut |_| vec![0])
    }
}

#[derive(Deserialize)]
struct StoredMoments {
    sums: Scatter,
}

impl TryFrom<StoredMoments> for Moments {
    type Error = Error;

    fn try_from(StoredMoments { sums }: StoredMoments) -> Result<Self> {
        check::count("groups of rows", 1, sums.counts.len())?;
        Ok(Self { sums })
    }
}
