//! The streamed class means and pooled covariance of labelled rows.

use core_types::{AsMatrix, ColumnChange, Error, Float, Label, Matrix, PartialFit, Result, check};
use serde::{Deserialize, Serialize};

use super::input::Classes;
use super::moments::{self, Moments};
use super::scatter::Scatter;
use super::stored;

/// The count and mean of each class and one scatter pooled over the classes: all that an
/// [`Lda`](super::Lda) needs.
///
/// Any split of the rows into batches, threads or shards gives the same moments, to rounding, and
/// a new class may turn up at any time. They take `width · (width + classes)` numbers whatever the
/// count of rows.
///
/// ```
/// use spectrop::{PartialFit, Predict, rows};
/// use spectrop::learn::{ClassMoments, Lda};
///
/// let mut moments = ClassMoments::new(1)?;
/// moments.partial_fit(&rows(&[0.0, 1.0], 1)?, &["quiet", "quiet"])?;
/// moments.partial_fit(&rows(&[8.0, 9.0], 1)?, &["loud", "loud"])?;
/// let lda = Lda::params().fit_moments(&moments)?;
/// assert_eq!(lda.predict_one(&[7.0])?, "loud");
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredClassMoments<L>")]
#[serde(bound(deserialize = "L: Label + Deserialize<'de>"))]
pub struct ClassMoments<L> {
    classes: Vec<L>,
    pub(super) sums: Scatter,
}

impl<L: Label> ClassMoments<L> {
    /// The moments of no rows, for rows of `width` columns.
    ///
    /// # Errors
    /// If `width` is 0.
    pub fn new(width: usize) -> Result<Self> {
        stored::positive("the width", width)?;
        Ok(Self {
            classes: Vec::new(),
            sums: Scatter::new(width, 0),
        })
    }

    /// Adds the rows that `other` has seen, whichever classes they have.
    ///
    /// # Errors
    /// If the widths differ.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        check::count("columns", self.width(), other.width())?;
        self.sums.check_room(other.count())?;
        let groups = make_room(&mut self.classes, &mut self.sums, &other.classes);
        self.sums.merge(&other.sums, &groups);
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

    /// The classes seen, in order.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    /// The number of rows of each class.
    pub fn counts(&self) -> &[u64] {
        &self.sums.counts
    }

    /// The means, one row a class.
    pub fn means(&self) -> Matrix<f64> {
        Matrix::from_row_slice(self.classes.len(), self.width(), &self.sums.means)
    }

    /// The pooled within-class covariance, `Σ (x − class mean)(x − class mean)ᵀ / count`.
    pub fn within_covariance(&self) -> Matrix<f64> {
        moments::covariance(&self.sums)
    }

    /// The moments of the same rows without their labels.
    pub fn total(&self) -> Moments {
        let sums = self.sums.ungrouped();
        Moments { sums }
    }
}

/// Adds those of the sorted `labels` that are new, and gives the place of each.
fn make_room<L: Label>(classes: &mut Vec<L>, sums: &mut Scatter, labels: &[L]) -> Vec<usize> {
    let place = |label: &L| {
        classes.binary_search(label).unwrap_or_else(|at| {
            classes.insert(at, label.clone());
            sums.insert_group(at);
            at
        })
    };
    labels.iter().map(place).collect()
}

impl<T: Float, L: Label> PartialFit<T, L> for ClassMoments<L> {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<()> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        let (classes, labels) = Classes::number(&rows, y)?;
        let mut place = |sums: &mut Scatter| make_room(&mut self.classes, sums, &labels);
        self.sums.add(&rows, Some(&classes), &mut place)
    }

    fn follow_columns(&mut self, change: &ColumnChange) -> bool {
        let columns = change.rescalings(self.width());
        columns
            .inspect(|columns| self.sums.rescale(columns))
            .is_some()
    }
}

#[derive(Deserialize)]
struct StoredClassMoments<L> {
    classes: Vec<L>,
    sums: Scatter,
}

impl<L: Label> TryFrom<StoredClassMoments<L>> for ClassMoments<L> {
    type Error = Error;

    fn try_from(StoredClassMoments { classes, sums }: StoredClassMoments<L>) -> Result<Self> {
        stored::classes(&classes, sums.counts.len())?;
        stored::require(!sums.counts.contains(&0), "a class's count", "at least 1")?;
        Ok(Self { classes, sums })
    }
}
