//! The regularised within-class covariance, and solving with it.

use core_types::{Error, Result};
use faer::Mat;

use super::Shrinkage;
use crate::learn::input;
use crate::learn::linalg::{self, Cholesky};

/// The share of each variance that is added to a singular covariance.
const RIDGE: f64 = 1e-6;

/// A covariance is singular if the other columns explain all but this share of one's variance.
const SINGULAR: f64 = 1e-11;

/// The least within-class variance, as a share of the column's total variance. Without it a
/// column that is constant within classes would weigh infinitely.
const VARIANCE_FLOOR: f64 = 1e-8;

/// The same for the target of [`Shrinkage::Diagonal`], where no one column should drown the rest.
const TARGET_FLOOR: f64 = 1e-3;

/// The dual form takes so many columns of the data at a time.
const DUAL_BLOCK: usize = 256;

/// Class sizes and means, and the covariance `weight · scatter + diag(added)`.
pub(super) struct Within<'a> {
    counts: &'a [u64],
    means: &'a [f64],
    scatter: Spread<'a>,
    weight: f64,
    added: Vec<f64>,
    /// The inverse root of the covariance's diagonal; 0 for a constant column, which is left out.
    scales: Vec<f64>,
}

/// A scatter matrix, as its lower triangle or as rows whose products sum to it.
pub(super) enum Spread<'a> {
    Sums(&'a Mat<f64>),
    Rows(&'a [f64]),
}

impl<'a> Within<'a> {
    /// `set_aside` is the variance that Ledoit-Wolf shrinkage took out of `scatter`.
    pub(super) fn new(
        (counts, means): (&'a [u64], &'a [f64]),
        scatter: Spread<'a>,
        shrinkage: Shrinkage,
        set_aside: Option<&[f64]>,
    ) -> Self {
        let width = means.len() / counts.len();
        let height = counts.iter().sum::<u64>() as f64;
        let mut variances = match scatter {
            Spread::Sums(sums) => (0..width).map(|j| sums[(j, j)]).collect(),
            Spread::Rows(values) => input::sums_of_squares(values, width),
        };
        linalg::scale(&mut variances, 1.0 / height);
        let mean_variance = variances.iter().sum::<f64>() / width as f64;
        let kept = 1.0 - shrinkage.amount();

        let (mut added, mut scales) = (vec![0.0; width], vec![0.0; width]);
        for (j, &variance) in variances.iter().enumerate() {
            let set_aside = set_aside.map_or(0.0, |variances| variances[j]);
            let (mean, between) = mean_and_variance(counts, means[j..].iter().step_by(width));
            let total = variance + set_aside + between;
            if input::is_constant(mean, total) {
                continue;
            }
            let target = match shrinkage {
                Shrinkage::Spherical(amount) => amount * mean_variance,
                Shrinkage::Diagonal(amount) => amount * variance.max(TARGET_FLOOR * total),
                Shrinkage::None | Shrinkage::LedoitWolf => set_aside,
            };
            added[j] = target.max(VARIANCE_FLOOR * total - kept * variance);
            scales[j] = 1.0 / (kept * variance + added[j]).sqrt();
        }
        let weight = kept / height;
        Self {
            counts,
            means,
            scatter,
            weight,
            added,
            scales,
        }
    }

    pub(super) fn means(&self) -> &[f64] {
        self.means
    }

    /// The covariance's inverse times `b`.
    pub(super) fn solve(&self, b: &Mat<f64>) -> Result<Mat<f64>> {
        // In units that give the covariance a diagonal of ones, whatever the columns' scales.
        let rescale =
            |b: &Mat<f64>| Mat::from_fn(b.nrows(), b.ncols(), |i, j| b[(i, j)] * self.scales[i]);
        let in_units = |(added, &scale): (&f64, &f64)| {
            if scale > 0.0 {
                added * scale * scale
            } else {
                1.0
            }
        };
        let added: Vec<f64> = self.added.iter().zip(&self.scales).map(in_units).collect();
        let ridged: Vec<f64> = added.iter().map(|added| added.max(RIDGE)).collect();
        let freedom = self.counts.iter().sum::<u64>() - self.counts.len() as u64;
        let varying = self.scales.iter().filter(|&&scale| scale > 0.0).count();
        let needs_no_trial = freedom < varying as u64 || added == ridged;

        let mut b = rescale(b);
        let summed;
        let sums = match self.scatter {
            Spread::Rows(values) if needs_no_trial => {
                self.solve_dual(values, &ridged, &mut b)?;
                return Ok(rescale(&b));
            }
            Spread::Rows(values) => {
                summed = linalg::gram(linalg::columns(values, added.len()));
                &summed
            }
            Spread::Sums(sums) => sums,
        };
        let unridged = (!needs_no_trial)
            .then(|| self.factor(sums, &added))
            .flatten();
        let unridged = unridged.filter(|factor| factor.smallest_pivot() > SINGULAR);
        let factor = unridged.or_else(|| self.factor(sums, &ridged));
        factor.ok_or_else(not_positive)?.solve(&mut b);
        Ok(rescale(&b))
    }

    fn factor(&self, sums: &Mat<f64>, added: &[f64]) -> Option<Cholesky> {
        let mut covariance = Mat::zeros(added.len(), added.len());
        for (j, added) in added.iter().enumerate() {
            let column = &mut covariance.col_as_slice_mut(j)[j..];
            let factor = self.weight * self.scales[j];
            let entries = sums.col_as_slice(j)[j..].iter().zip(&self.scales[j..]);
            for (entry, (sum, scale)) in column.iter_mut().zip(entries) {
                *entry = sum * factor * scale;
            }
            column[0] += added;
        }
        Cholesky::new(covariance)
    }

    /// Woodbury's identity, `(I + Z·Zᵀ)⁻¹ = I − Z·(I + Zᵀ·Z)⁻¹·Zᵀ`, needs a factor only as large
    /// as the number of rows.
    fn solve_dual(&self, values: &[f64], added: &[f64], b: &mut Mat<f64>) -> Result<()> {
        let roots: Vec<f64> = added.iter().map(|added| 1.0 / added.sqrt()).collect();
        let divide_by_roots =
            |b: &mut Mat<f64>| *b = Mat::from_fn(b.nrows(), b.ncols(), |i, j| b[(i, j)] * roots[i]);
        let (deviations, weight) = (linalg::columns(values, added.len()), self.weight.sqrt());
        let (width, rows) = deviations.shape();
        // Z is the deviations with each row scaled. It is as large as the data, so never held whole.
        let factors = Vec::from_iter((0..width).map(|i| weight * self.scales[i] * roots[i]));
        let mut inner = Mat::identity(rows, rows);
        for start in (0..width).step_by(DUAL_BLOCK) {
            let z = Mat::from_fn(DUAL_BLOCK.min(width - start), rows, |i, j| {
                deviations[(start + i, j)] * factors[start + i]
            });
            linalg::add_gram(inner.as_mut(), z.transpose());
        }
        divide_by_roots(b);
        let scaled = |b: &Mat<f64>| Mat::from_fn(width, b.ncols(), |i, j| b[(i, j)] * factors[i]);
        let mut along = linalg::product(deviations.transpose(), scaled(b).as_ref());
        Cholesky::new(inner)
            .ok_or_else(not_positive)?
            .solve(&mut along);
        *b -= scaled(&linalg::product(deviations, along.as_ref()));
        divide_by_roots(b);
        Ok(())
    }
}

fn not_positive() -> Error {
    Error::Numerical("the within-class covariance is not positive definite".into())
}

/// Of values that occur `counts` times. Equal values give a variance of exactly 0.
fn mean_and_variance<'a>(counts: &[u64], values: impl Iterator<Item = &'a f64>) -> (f64, f64) {
    let (mut seen, mut mean, mut squares) = (0.0, 0.0, 0.0);
    for (&count, value) in counts.iter().zip(values) {
        let (share, deviation) = (count as f64 / (seen + count as f64), value - mean);
        mean += share * deviation;
        squares += seen * share * deviation * deviation;
        seen += count as f64;
    }
    (mean, squares / seen)
}
