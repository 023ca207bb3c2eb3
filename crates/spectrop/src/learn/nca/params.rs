//! The settings of an NCA, and fitting it.

use core_types::{AsMatrix, Error, Fit, Float, Label, Result};
use serde::{Deserialize, Serialize};

use super::{Nca, lbfgs, neighbours};
use crate::learn::input::{self, Classes, Rows};
use crate::learn::linalg::{self, View};
use crate::learn::residue::Residue;
use crate::learn::{Lda, Pca, Shrinkage, stored};

/// The deviation that a principal component starts with; a discriminant has 1 within classes.
const SPARE_DEVIATION: f64 = 0.5;

/// With this many rows a column, the training objective is a fair judge between two fits.
const PLENTY: usize = 5;

/// The settings of an [`Nca`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct NcaParams {
    pub(in crate::learn) components: Option<usize>,
    shrinkage: Option<Shrinkage>,
    alpha: f64,
    max_rounds: usize,
    tolerance: f64,
    max_rows: usize,
}

impl Default for NcaParams {
    fn default() -> Self {
        Self {
            components: None,
            shrinkage: None,
            alpha: 0.0,
            max_rounds: 50,
            tolerance: 1e-5,
            max_rows: 5000,
        }
    }
}

impl NcaParams {
    /// Keeps `count` components, no more than there are rows or columns. By default, that many.
    pub fn components(mut self, count: usize) -> Self {
        self.components = Some(count);
        self
    }

    /// Sets the shrinkage of the LDA that the fit starts from.
    ///
    /// The default is Ledoit-Wolf. With five rows a column or more it also tries none, and keeps
    /// the better of the two local optima.
    pub fn shrinkage(mut self, shrinkage: Shrinkage) -> Self {
        self.shrinkage = Some(shrinkage);
        self
    }

    /// Takes from the objective `weight` times the squared distance of the standardised basis from
    /// its start, which keeps the fit from learning the training rows by heart. The default is 0.
    pub fn alpha(mut self, weight: f64) -> Self {
        self.alpha = weight;
        self
    }

    /// Stops after `count` steps. The default is 50.
    pub fn max_rounds(mut self, count: usize) -> Self {
        self.max_rounds = count;
        self
    }

    /// Stops once a step gains less than this. The default is 1e-5.
    pub fn tolerance(mut self, gain: f64) -> Self {
        self.tolerance = gain;
        self
    }

    /// Learns from at most `count` rows, evenly spaced within each class, but from two rows at
    /// least of every class. The default is 5,000.
    pub fn max_rows(mut self, count: usize) -> Self {
        self.max_rows = count;
        self
    }

    pub(in crate::learn) fn fit_rows(&self, rows: &dyn Rows, classes: &Classes) -> Result<Nca> {
        input::check_not_empty(rows)?;
        self.check()?;
        let width = rows.width();
        let (mut values, classes) = thin_out(rows, classes, self.max_rows)?;
        let height = classes.of_row.len();
        let most = width.min(height);
        let count = self.components.unwrap_or(most);
        if !(1..=most).contains(&count) {
            let expected =
                format!("at least 1 and at most {most}, for {height} rows and {width} columns");
            return Err(Error::invalid(
                "the number of NCA components",
                count,
                expected,
            ));
        }
        let mean = input::centre(&mut values, width);
        let scales = standardise(&mut values, &mean);
        let climb_from = |shrinkage| -> Result<Summit> {
            let start = start(
                &core_types::rows(&values, width)?,
                &classes,
                count,
                shrinkage,
            )?;
            Ok(self.climb(linalg::columns(&values, width), &classes.of_row, &start))
        };
        let mut best = climb_from(self.shrinkage.unwrap_or(Shrinkage::LedoitWolf))?;
        if self.shrinkage.is_none() && height >= PLENTY * width && best.loss > self.tolerance - 1.0
        {
            let other = climb_from(Shrinkage::None)?;
            if other.loss < best.loss {
                best = other;
            }
        }

        let Summit {
            mut basis,
            objective,
            ..
        } = best;
        for component in basis.chunks_exact_mut(width) {
            for (weight, scale) in component.iter_mut().zip(&scales) {
                *weight *= scale;
            }
            linalg::scale(component, linalg::leading_sign(component));
        }
        Ok(Nca {
            mean,
            basis,
            objective,
        })
    }

    /// Climbs from `start`. The standardised rows are the columns of `x`.
    fn climb(&self, x: View<'_>, classes: &[usize], start: &[f64]) -> Summit {
        let width = x.nrows();
        let agreement = |basis: &[f64]| {
            let points = linalg::product(linalg::columns(basis, width).transpose(), x);
            neighbours::agreement(points.as_ref(), classes)
        };
        let loss = |basis: &[f64]| {
            let (value, by_point) = agreement(basis);
            let mut gradient: Vec<f64> = basis
                .iter()
                .zip(start)
                .map(|(now, start)| now - start)
                .collect();
            let strayed = linalg::dot(&gradient, &gradient);
            linalg::scale(&mut gradient, 2.0 * self.alpha);
            let slopes = linalg::columns_mut(&mut gradient, width);
            linalg::add_product(slopes, -1.0, x, by_point.transpose());
            (self.alpha * strayed - value, gradient)
        };
        let (basis, loss) = lbfgs::minimise(&loss, start.to_vec(), self.max_rounds, self.tolerance);
        let objective = agreement(&basis).0.min(1.0);
        Summit {
            basis,
            objective,
            loss,
        }
    }

    fn check(&self) -> Result<()> {
        stored::positive("the maximum number of rows", self.max_rows)?;
        for (what, value) in [("alpha", self.alpha), ("the tolerance", self.tolerance)] {
            if !(0.0..f64::INFINITY).contains(&value) {
                return Err(Error::invalid(what, value, "a finite value of 0 or more"));
            }
        }
        Ok(())
    }
}

struct Summit {
    basis: Vec<f64>,
    objective: f64,
    /// The penalty less the objective.
    loss: f64,
}

/// Discriminants, and then principal components of what they leave, one after another.
fn start(
    rows: &dyn Rows,
    classes: &Classes,
    count: usize,
    shrinkage: Shrinkage,
) -> Result<Vec<f64>> {
    let lda = Lda::params().shrinkage(shrinkage).fit_rows(rows, classes)?;
    let mut discriminants = lda.directions();
    discriminants.truncate(rows.width(), count.min(discriminants.ncols()));
    let mut start = linalg::flatten(discriminants.as_ref());
    let spare = count - discriminants.ncols();
    if spare > 0 {
        let mut residue = Residue::new(rows, None)?;
        residue.remove(discriminants);
        let pca = Pca::params()
            .components(spare)
            .whiten(true)
            .fit_rows(&residue)?;
        let components = residue.remove(pca.weights());
        start.extend(
            linalg::flatten(components.as_ref())
                .iter()
                .map(|weight| weight * SPARE_DEVIATION),
        );
    }
    Ok(start)
}

/// The values and classes of about `most` rows, evenly spaced within each class.
fn thin_out(rows: &dyn Rows, classes: &Classes, most: usize) -> Result<(Vec<f64>, Classes)> {
    let (sizes, height) = (classes.sizes(), rows.height());
    let quota = |size: u64| {
        (size * most.min(height) as u64 / height as u64)
            .max(2)
            .min(size)
    };
    let (mut values, mut of_row) = (
        Vec::with_capacity(most.min(height) * rows.width()),
        Vec::new(),
    );
    let mut owed = vec![0; classes.count];
    input::for_each_block(rows, 0..height, |start, block| {
        for (row, &class) in block
            .chunks_exact(rows.width())
            .zip(&classes.of_row[start..])
        {
            owed[class] += quota(sizes[class]);
            if owed[class] >= sizes[class] {
                owed[class] -= sizes[class];
                values.extend_from_slice(row);
                of_row.push(class);
            }
        }
    })?;
    Ok((
        values,
        Classes {
            of_row,
            count: classes.count,
        },
    ))
}

/// Scales centred columns to unit variance, and returns the factors: 0 for a constant column.
fn standardise(values: &mut [f64], mean: &[f64]) -> Vec<f64> {
    let height = (values.len() / mean.len()) as f64;
    let factor = |(squares, &mean): (f64, &f64)| {
        let variance = squares / height;
        if input::is_constant(mean, variance) {
            0.0
        } else {
            1.0 / variance.sqrt()
        }
    };
    let squares = input::sums_of_squares(values, mean.len());
    let scales: Vec<f64> = squares.into_iter().zip(mean).map(factor).collect();
    for (value, scale) in values.iter_mut().zip(scales.iter().cycle()) {
        *value *= scale;
    }
    scales
}

impl<T: Float, L: Label> Fit<T, L> for NcaParams {
    type Model = Nca;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Nca> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        self.fit_rows(&rows, &Classes::number(&rows, y)?.0)
    }
}
