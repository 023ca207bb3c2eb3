//! The settings of an LDA, and fitting it.

use core_types::{AsMatrix, Error, Fit, Float, Label, Result, check};
use serde::{Deserialize, Serialize};

use super::Lda;
use super::deviations::Deviations;
use super::discriminants::Discriminants;
use super::within::{Spread, Within};
use crate::learn::ClassMoments;
use crate::learn::input::{self, Classes, Rows};
use crate::learn::linalg;
use crate::learn::scatter::Scatter;

/// How likely each class is before a row is seen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Priors {
    /// The classes' shares of the training rows.
    #[default]
    Empirical,
    /// The same for every class.
    Uniform,
    /// One positive weight a class, in the classes' sorted order. They need not sum to 1.
    Given(Vec<f64>),
}

/// How to steady the within-class covariance `S` when there are few rows for the columns.
///
/// An amount `a` runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shrinkage {
    /// `S` as it is.
    #[default]
    None,
    /// `(1 − a)·S + a·diag(S)`, which does not depend on the columns' scales. A column's target is
    /// at least a thousandth of its total variance.
    Diagonal(f64),
    /// `(1 − a)·S + a·mean(diag(S))·I`: scikit-learn's fixed shrinkage.
    Spherical(f64),
    /// Each class's covariance is shrunk towards its diagonal by Ledoit and Wolf's estimate of the
    /// best amount: scikit-learn's `"auto"`. It needs the rows, so it cannot be fitted from moments.
    LedoitWolf,
}

impl Shrinkage {
    /// The fixed amount, or 0.
    pub(super) fn amount(self) -> f64 {
        match self {
            Self::Diagonal(amount) | Self::Spherical(amount) => amount,
            Self::None | Self::LedoitWolf => 0.0,
        }
    }

    pub(in crate::learn) fn check(self) -> Result<()> {
        if (0.0..=1.0).contains(&self.amount()) {
            return Ok(());
        }
        Err(Error::invalid(
            "the shrinkage",
            self.amount(),
            "a value from 0 to 1",
        ))
    }
}

/// The settings of an [`Lda`]. By default: every direction, empirical priors, no shrinkage.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct LdaParams {
    pub(in crate::learn) components: Option<usize>,
    priors: Priors,
    shrinkage: Shrinkage,
}

impl LdaParams {
    /// Keeps `count` directions for the transform, at most one fewer than there are classes. The
    /// classifier uses them all regardless.
    pub fn components(mut self, count: usize) -> Self {
        self.components = Some(count);
        self
    }

    /// Sets the priors. They weigh the class means; the covariance is pooled over the rows.
    pub fn priors(mut self, priors: Priors) -> Self {
        self.priors = priors;
        self
    }

    /// Sets the shrinkage.
    pub fn shrinkage(mut self, shrinkage: Shrinkage) -> Self {
        self.shrinkage = shrinkage;
        self
    }

    /// Fits the LDA of the rows that `moments` has seen.
    ///
    /// # Errors
    /// If it has seen fewer than two classes, a setting does not suit them, or the shrinkage is
    /// [`Shrinkage::LedoitWolf`].
    pub fn fit_moments<L: Label>(&self, moments: &ClassMoments<L>) -> Result<Lda<L>> {
        Ok(Lda {
            classes: moments.classes().to_vec(),
            discriminants: self.fit_scatter(&moments.sums)?,
        })
    }

    /// Checks what can be checked before any moments are gathered.
    pub(in crate::learn) fn check_for_moments(&self) -> Result<()> {
        if self.shrinkage == Shrinkage::LedoitWolf {
            let expected = "a fixed amount, since moments lack the rows that the estimate needs";
            return Err(Error::invalid("the shrinkage", "Ledoit-Wolf", expected));
        }
        self.shrinkage.check()
    }

    fn fit_scatter(&self, scatter: &Scatter) -> Result<Discriminants> {
        self.check_for_moments()?;
        let priors = self.checked_priors(&scatter.counts, scatter.width())?;
        let classes = (&scatter.counts[..], &scatter.means[..]);
        let within = Within::new(classes, Spread::Sums(&scatter.sums), self.shrinkage, None);
        Discriminants::fit(&within, priors, self.components)
    }

    pub(in crate::learn) fn fit_rows(
        &self,
        rows: &dyn Rows,
        classes: &Classes,
    ) -> Result<Discriminants> {
        input::check_not_empty(rows)?;
        self.shrinkage.check()?;
        let priors = self.checked_priors(&classes.sizes(), rows.width())?;
        let (is_wide, is_estimated) = (
            rows.height() < rows.width(),
            self.shrinkage == Shrinkage::LedoitWolf,
        );
        if !is_wide && !is_estimated {
            return self.fit_scatter(&Scatter::of(rows, Some(classes))?);
        }
        let mut deviations = Deviations::of(rows, classes)?;
        let set_aside = is_estimated.then(|| deviations.shrink());
        let summed;
        let spread = if is_wide {
            Spread::Rows(&deviations.values)
        } else {
            summed = Scatter::of(&core_types::rows(&deviations.values, rows.width())?, None)?;
            Spread::Sums(&summed.sums)
        };
        let classes = (&deviations.counts[..], &deviations.means[..]);
        let within = Within::new(classes, spread, self.shrinkage, set_aside.as_deref());
        Discriminants::fit(&within, priors, self.components)
    }

    /// Checks the settings against the shape of the data, and gives priors that sum to 1.
    fn checked_priors(&self, counts: &[u64], width: usize) -> Result<Vec<f64>> {
        let classes = counts.len();
        if classes < 2 {
            return Err(Error::invalid(
                "the number of classes",
                classes,
                "at least 2",
            ));
        }
        let most = width.min(classes - 1);
        if let Some(count) = self.components.filter(|count| !(1..=most).contains(count)) {
            let expected =
                format!("at least 1 and at most {most}, for {classes} classes and {width} columns");
            return Err(Error::invalid(
                "the number of LDA components",
                count,
                expected,
            ));
        }
        let mut priors = match &self.priors {
            Priors::Empirical => counts.iter().map(|&count| count as f64).collect(),
            Priors::Uniform => vec![1.0; classes],
            Priors::Given(weights) => weights.clone(),
        };
        check::count("priors (one a class)", classes, priors.len())?;
        if let Some(prior) = priors
            .iter()
            .find(|prior| !(1e-100..=1e100).contains(*prior))
        {
            return Err(Error::invalid(
                "a prior",
                prior,
                "a positive weight, from 1e-100 to 1e100",
            ));
        }
        let sum: f64 = priors.iter().sum();
        linalg::scale(&mut priors, 1.0 / sum);
        Ok(priors)
    }
}

impl<T: Float, L: Label> Fit<T, L> for LdaParams {
    type Model = Lda<L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Lda<L>> {
        let x = &x.dense()?;
        let rows = x.as_matrix();
        let (numbered, classes) = Classes::number(&rows, y)?;
        let discriminants = self.fit_rows(&rows, &numbered)?;
        Ok(Lda {
            classes,
            discriminants,
        })
    }
}
