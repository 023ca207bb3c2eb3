//! The settings of a PCA, and fitting it.

use core_types::{AsMatrix, Error, FitUnsupervised, Float, Result};
use faer::Mat;
use serde::{Deserialize, Serialize};

use super::{Pca, graded};
use crate::learn::eigen::Eigen;
use crate::learn::input::{self, Rows};
use crate::learn::scatter::Scatter;
use crate::learn::{Moments, linalg};

/// The settings of a [`Pca`]. By default it keeps every component and does not whiten.
///
/// Of [`components`](Self::components), [`target_variance`](Self::target_variance) and
/// [`accepted_error`](Self::accepted_error), the last one called decides the count.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct PcaParams {
    keep: Keep,
    min_components: Option<usize>,
    max_components: Option<usize>,
    whiten: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Keep {
    #[default]
    All,
    Count(usize),
    Variance(f64),
    Error(f64),
}

impl PcaParams {
    /// Keeps `count` components: at least 1, and no more than there are rows or columns.
    pub fn components(mut self, count: usize) -> Self {
        self.keep = Keep::Count(count);
        self
    }

    /// Keeps the fewest components that explain this share of the variance, above 0 and up to 1.
    pub fn target_variance(mut self, share: f64) -> Self {
        self.keep = Keep::Variance(share);
        self
    }

    /// Keeps the fewest components that leave no more than this share of the variance unexplained.
    pub fn accepted_error(mut self, share: f64) -> Self {
        self.keep = Keep::Error(share);
        self
    }

    /// Keeps at least `count` components, whatever the other settings ask for.
    pub fn min_components(mut self, count: usize) -> Self {
        self.min_components = Some(count);
        self
    }

    /// Keeps at most `count` components, whatever the other settings ask for.
    pub fn max_components(mut self, count: usize) -> Self {
        self.max_components = Some(count);
        self
    }

    /// Scales each output to unit variance. An output without variance becomes 0.
    pub fn whiten(mut self, whiten: bool) -> Self {
        self.whiten = whiten;
        self
    }

    /// Fits the PCA of the rows that `moments` has seen.
    ///
    /// # Errors
    /// If it has seen none, a setting is out of range, or more components are asked for than there
    /// are rows or columns.
    pub fn fit_moments(&self, moments: &Moments) -> Result<Pca> {
        if moments.count() == 0 {
            return Err(Error::Empty { what: "the input" });
        }
        let goal = self.goal(moments.count(), moments.width())?;
        self.fit_scatter(moments.sums.clone(), &goal)
    }

    pub(in crate::learn) fn fit_rows(&self, rows: &dyn Rows) -> Result<Pca> {
        input::check_not_empty(rows)?;
        let (height, width) = (rows.height(), rows.width());
        let goal = self.goal(height as u64, width)?;
        if height >= width {
            return self.fit_scatter(Scatter::of(rows, None)?, &goal);
        }
        // The products of the rows have the same spectrum as those of the columns, and are fewer.
        let mut values = input::read_all(rows)?;
        let mean = input::centre(&mut values, width);
        let centred = linalg::columns(&values, width);
        let (eigen, trace) = goal.solve(linalg::gram(centred.transpose()))?;
        if graded::has_faint_share(&eigen.values, height - 1)
            && graded::has_faint_column(&input::sums_of_squares(&values, width))
        {
            let eigen = graded::leading(values, width, eigen.values.len(), trace);
            return Ok(self.assemble(mean, eigen, trace, height as u64).rotated());
        }
        let vectors = linalg::orthonormalise(linalg::product(centred, eigen.vectors.as_ref()));
        Ok(self.assemble(mean, Eigen { vectors, ..eigen }, trace, height as u64))
    }

    /// Checks what can be checked without the data.
    pub(in crate::learn) fn check(&self, width: usize) -> Result<()> {
        self.goal(u64::MAX, width).map(drop)
    }

    fn fit_scatter(&self, scatter: Scatter, goal: &Goal) -> Result<Pca> {
        let count = scatter.count();
        let width = scatter.width();
        let squares: Vec<f64> = (0..width).map(|j| scatter.sums[(j, j)]).collect();
        let spare = graded::has_faint_column(&squares).then(|| scatter.sums.clone());
        let (eigen, trace) = goal.solve(scatter.sums)?;
        if let Some(sums) = spare.filter(|_| graded::has_faint_share(&eigen.values, width)) {
            let eigen = graded::leading(graded::factor(sums), width, eigen.values.len(), trace);
            return Ok(self.assemble(scatter.means, eigen, trace, count).rotated());
        }
        Ok(self.assemble(scatter.means, eigen, trace, count))
    }

    fn assemble(&self, mean: Vec<f64>, shares: Eigen, trace: f64, count: u64) -> Pca {
        let total_variance = trace / (count - 1).max(1) as f64;
        let mut basis = linalg::flatten(shares.vectors.as_ref());
        for component in basis.chunks_exact_mut(mean.len()) {
            linalg::scale(component, linalg::leading_sign(component));
        }
        let variance = |share: &f64| share.max(0.0) * total_variance;
        Pca {
            mean,
            basis,
            variances: shares.values.iter().map(variance).collect(),
            total_variance,
            whiten: self.whiten,
            rotated: false,
        }
    }

    fn goal(&self, height: u64, width: usize) -> Result<Goal> {
        let possible = height.min(width as u64) as usize;
        let check_count = |what, count| {
            if (1..=possible).contains(&count) {
                return Ok(count);
            }
            let limit = if possible == width { "columns" } else { "rows" };
            let expected = format!("at least 1 and at most {possible}, the number of {limit}");
            Err(Error::invalid(what, count, expected))
        };
        let least = self.min_components.unwrap_or(1);
        let least = check_count("the minimum number of PCA components", least)?;
        let most = self.max_components.unwrap_or(possible);
        if most < least {
            let expected = format!("at least {least}");
            return Err(Error::invalid(
                "the maximum number of PCA components",
                most,
                expected,
            ));
        }
        let most = most.min(possible);
        let exactly = |count| Goal {
            share: 0.0,
            least: count,
            most: count,
        };
        let share = match self.keep {
            Keep::All => return Ok(exactly(most)),
            Keep::Count(count) => {
                let count = count.min(self.max_components.unwrap_or(count));
                let count = check_count("the number of PCA components", count)?;
                return Ok(exactly(count.max(least)));
            }
            Keep::Variance(share) if share > 0.0 && share <= 1.0 => share,
            Keep::Error(share) if (0.0..1.0).contains(&share) => 1.0 - share,
            Keep::Variance(share) => {
                return Err(Error::invalid(
                    "the target variance",
                    share,
                    "above 0 and at most 1",
                ));
            }
            Keep::Error(share) => {
                return Err(Error::invalid(
                    "the accepted error",
                    share,
                    "at least 0 and below 1",
                ));
            }
        };
        Ok(Goal { share, least, most })
    }
}

/// The fewest components from `least` to `most` that explain `share` of the variance.
struct Goal {
    share: f64,
    least: usize,
    most: usize,
}

impl Goal {
    /// The leading eigenpairs of `scatter`, the values as shares of its trace, and that trace.
    fn solve(&self, mut scatter: Mat<f64>) -> Result<(Eigen, f64)> {
        let size = scatter.nrows();
        let trace: f64 = (0..size).map(|j| scatter[(j, j)]).sum();
        if trace < f64::MIN_POSITIVE {
            let (values, vectors) = (vec![0.0; self.least], Mat::identity(size, self.least));
            return Ok((Eigen { values, vectors }, 0.0));
        }
        for j in 0..size {
            linalg::scale(&mut scatter.col_as_slice_mut(j)[j..], 1.0 / trace);
        }
        let wanted = |shares: &[f64]| {
            // The slack lets a target of 1 be met in spite of rounding.
            let mut missing = self.share - 1e-13;
            let short = shares.iter().take_while(|&share| {
                missing -= share;
                missing > 0.0
            });
            (short.count() + 1).clamp(self.least, self.most)
        };
        Ok((Eigen::leading(scatter, &wanted)?, trace))
    }
}

impl<T: Float> FitUnsupervised<T> for PcaParams {
    type Model = Pca;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Pca> {
        let x = &x.dense()?;
        self.fit_rows(&x.as_matrix())
    }
}
