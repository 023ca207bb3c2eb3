//! A fitted LDA without its labels.

use core_types::{Error, Result};
use faer::Mat;
use serde::{Deserialize, Serialize};

use super::within::Within;
use crate::learn::eigen::Eigen;
use crate::learn::input::Rows;
use crate::learn::linalg::{self, View};
use crate::learn::{affine, stored};

/// A direction whose separation is below this share of the best one's is rounding.
const NEGLIGIBLE: f64 = 1e-13;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::learn) struct Discriminants {
    pub(super) priors: Vec<f64>,
    pub(super) centre: Vec<f64>,
    /// `S⁻¹ · (class mean − centre)`, class after class.
    coefficients: Vec<f64>,
    pub(super) intercepts: Vec<f64>,
    /// Each direction of the transform as a mix of the classes' coefficients, which is far smaller
    /// than the direction itself.
    mixes: Vec<f64>,
    /// Each direction's share of the variance between the classes.
    pub(super) shares: Vec<f64>,
}

impl Discriminants {
    pub(super) fn fit(
        within: &Within<'_>,
        priors: Vec<f64>,
        components: Option<usize>,
    ) -> Result<Self> {
        let classes = priors.len();
        let width = within.means().len() / classes;
        let means = linalg::columns(within.means(), width);
        // Measured from the first class, so that a constant column's centre is exact.
        let centre_of = |j| {
            let shift = |class: usize| priors[class] * (means[(j, class)] - means[(j, 0)]);
            means[(j, 0)] + (0..classes).map(shift).sum::<f64>()
        };
        let centre: Vec<f64> = (0..width).map(centre_of).collect();
        let offsets = Mat::from_fn(width, classes, |j, class| means[(j, class)] - centre[j]);
        let coefficients = within.solve(&offsets)?;
        let products = linalg::product(offsets.transpose(), coefficients.as_ref());
        if !products.is_all_finite() {
            return Err(affine::overflow());
        }
        let intercept = |class: usize| priors[class].ln() - 0.5 * products[(class, class)];
        let intercepts = (0..classes).map(intercept).collect();

        // The directions lie in the span of the coefficients, so the eigenproblem is classes wide.
        let between = Mat::from_fn(classes, classes, |a, b| {
            products[(a, b)] * (priors[a] * priors[b]).sqrt()
        });
        let Eigen { values, vectors } = Eigen::full(between.as_ref())?;
        let separating = values
            .iter()
            .take_while(|&&value| value > NEGLIGIBLE * values[0].abs());
        let rank = separating.count().min(classes - 1).min(width);
        let count = components.unwrap_or(rank);
        if count > rank {
            let expected = format!("at most {rank}, the dimensions that the class means span");
            return Err(Error::invalid(
                "the number of LDA components",
                count,
                expected,
            ));
        }
        let mut mixes = Mat::from_fn(classes, count, |class, j| {
            vectors[(class, j)] * (priors[class] / values[j]).sqrt()
        });
        let directions = linalg::product(coefficients.as_ref(), mixes.as_ref());
        for j in 0..count {
            let sign = linalg::leading_sign(directions.col_as_slice(j));
            linalg::scale(mixes.col_as_slice_mut(j), sign);
        }
        let total: f64 = values[..rank].iter().sum();
        Ok(Self {
            priors,
            centre,
            coefficients: linalg::flatten(coefficients.as_ref()),
            intercepts,
            mixes: linalg::flatten(mixes.as_ref()),
            shares: values[..count].iter().map(|value| value / total).collect(),
        })
    }

    pub(super) fn coefficients(&self) -> View<'_> {
        linalg::columns(&self.coefficients, self.centre.len())
    }

    fn mixes(&self) -> View<'_> {
        linalg::columns(&self.mixes, self.priors.len())
    }

    /// The directions of the transform, as columns.
    pub(in crate::learn) fn directions(&self) -> Mat<f64> {
        linalg::product(self.coefficients(), self.mixes())
    }

    /// The transformed rows, row after row.
    pub(super) fn transform(&self, rows: &dyn Rows) -> Result<Vec<f64>> {
        let along = affine::apply(rows, Some(&self.centre), self.coefficients())?;
        let along = linalg::columns(&along, self.priors.len());
        Ok(linalg::flatten(
            linalg::product(self.mixes().transpose(), along).as_ref(),
        ))
    }

    /// The classes' scores, row after row.
    pub(super) fn scores(&self, rows: &dyn Rows) -> Result<Vec<f64>> {
        let mut scores = affine::apply(rows, Some(&self.centre), self.coefficients())?;
        affine::add(&mut scores, &self.intercepts);
        if scores.iter().all(|score| score.is_finite()) {
            return Ok(scores);
        }
        Err(affine::overflow())
    }

    pub(super) fn probabilities(&self, rows: &dyn Rows) -> Result<Vec<f64>> {
        let mut scores = self.scores(rows)?;
        for row in scores.chunks_exact_mut(self.priors.len()) {
            let best = row[first_largest(row)];
            for score in row.iter_mut() {
                *score = (*score - best).exp();
            }
            linalg::scale(row, 1.0 / row.iter().sum::<f64>());
        }
        Ok(scores)
    }

    pub(super) fn best_classes(&self, rows: &dyn Rows) -> Result<Vec<usize>> {
        let scores = self.scores(rows)?;
        Ok(scores
            .chunks_exact(self.priors.len())
            .map(first_largest)
            .collect())
    }

    pub(super) fn check(&self) -> Result<()> {
        let (classes, width, count) = (self.priors.len(), self.centre.len(), self.shares.len());
        stored::positive("the width", width)?;
        stored::require(classes >= 2, "the number of classes", "at least 2")?;
        let is_share = |share: &f64| (0.0..=1.0).contains(share);
        let all_shares = self.priors.iter().chain(&self.shares).all(is_share);
        stored::require(
            all_shares,
            "a prior or a share of variance",
            "a value from 0 to 1",
        )?;
        stored::values("means", &self.centre, width, 1)?;
        stored::values("coefficients", &self.coefficients, width, classes)?;
        stored::values("intercepts", &self.intercepts, classes, 1)?;
        stored::values("mixing weights", &self.mixes, classes, count)
    }
}

fn first_largest(values: &[f64]) -> usize {
    (1..values.len()).fold(0, |best, i| if values[i] > values[best] { i } else { best })
}
