//! Fitting the linear members: discriminant analyses of some of the columns.

use core_types::{Fit, Label, PartialFit, Result, rows};
use model_runtime::classifier::{Discriminant, Discriminants, Linear, View};
use spectrop::learn::{ClassMoments, Lda, LdaParams, Priors, Shrinkage};

/// From rows that are all at hand. With fewer rows than columns that is the quicker way.
pub(super) fn from_rows<L: Label>(views: &[View], x: &[f32], labels: &[L]) -> Result<Linear<L>> {
    let fit = |view: &View| {
        let part = view.of(x, x.len() / labels.len())?;
        let lda = params(view).fit(&rows(&part, view.columns.len())?, labels)?;
        Ok((view.clone(), scoring_half(&lda)))
    };
    views.iter().map(fit).collect::<Result<_>>().map(Linear)
}

/// The moments of no rows, for each view.
pub(super) fn no_moments<L: Label>(views: &[View]) -> Result<Vec<ClassMoments<L>>> {
    let empty = |view: &View| ClassMoments::new(view.columns.len());
    views.iter().map(empty).collect()
}

pub(super) fn add_rows<L: Label>(
    views: &[View],
    moments: &mut [ClassMoments<L>],
    x: &[f32],
    labels: &[L],
) -> Result<()> {
    for (view, moments) in views.iter().zip(moments) {
        let part = view.of(x, x.len() / labels.len())?;
        moments.partial_fit(&rows(&part, view.columns.len())?, labels)?;
    }
    Ok(())
}

pub(super) fn from_moments<L: Label>(
    views: &[View],
    moments: &[ClassMoments<L>],
) -> Result<Linear<L>> {
    let fit = |(view, moments): (&View, _)| {
        Ok((
            view.clone(),
            scoring_half(&params(view).fit_moments(moments)?),
        ))
    };
    views
        .iter()
        .zip(moments)
        .map(fit)
        .collect::<Result<_>>()
        .map(Linear)
}

fn params(view: &View) -> LdaParams {
    let shrinkage = Shrinkage::Diagonal(view.shrinkage);
    Lda::params().shrinkage(shrinkage).priors(Priors::Uniform)
}

fn scoring_half<L: Label>(lda: &Lda<L>) -> Discriminant<L> {
    Discriminant {
        classes: lda.classes().to_vec(),
        discriminants: Discriminants {
            priors: lda.priors().to_vec(),
            centre: lda.mean().to_vec(),
            coefficients: lda.coefficients().transpose().data.into(),
            intercepts: lda.intercepts().to_vec(),
            mixes: Vec::new(),
            shares: Vec::new(),
        },
    }
}
