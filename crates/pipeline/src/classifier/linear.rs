//! The linear members: discriminant analyses of some of the columns.

use std::ops::Range;

use core_types::{Error, Fit, Label, Matrix, Result, check, rows};
use serde::{Deserialize, Serialize};
use spectrop::learn::{Lda, LdaParams, Priors, Shrinkage};

/// Features far outnumber the recordings of a usual data set, so the covariance is shrunk hard.
pub(super) const USUAL_SHRINKAGE: f64 = 0.6;

/// A run of columns for one member to look at. A member with several views takes them as
/// independent, which keeps its cost linear in the channels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct View {
    pub member: usize,
    pub columns: Range<usize>,
    pub shrinkage: f64,
}

impl View {
    pub fn whole(width: usize) -> Self {
        Self {
            member: 0,
            columns: 0..width,
            shrinkage: USUAL_SHRINKAGE,
        }
    }

    /// `count` views of nearly equal size.
    pub fn split(
        member: usize,
        columns: Range<usize>,
        shrinkage: f64,
        count: usize,
    ) -> impl Iterator<Item = Self> {
        let edge = move |part: usize| columns.start + part * (columns.end - columns.start) / count;
        (0..count).map(move |part| Self {
            member,
            columns: edge(part)..edge(part + 1),
            shrinkage,
        })
    }

    /// Priors are left to the blend.
    pub fn params(&self) -> LdaParams {
        let shrinkage = Shrinkage::Diagonal(self.shrinkage);
        Lda::params().shrinkage(shrinkage).priors(Priors::Uniform)
    }

    /// These columns of rows that are `width` long.
    pub fn of<'a>(&self, x: &'a [f32], width: usize) -> Result<std::borrow::Cow<'a, [f32]>> {
        if self.columns.is_empty() || self.columns.end > width {
            let found = format!("{:?}", self.columns);
            return Err(Error::invalid(
                "a member's columns",
                found,
                "columns of the features",
            ));
        }
        if self.columns.len() == width {
            return Ok(x.into());
        }
        let parts = x.chunks_exact(width).map(|row| &row[self.columns.clone()]);
        Ok(parts.collect::<Vec<_>>().concat().into())
    }
}

/// The views are in the order of their members.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound(deserialize = "L: Label + Deserialize<'de>"))]
pub(super) struct Linear<L>(pub Vec<(View, Lda<L>)>);

impl<L> Default for Linear<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<L: Label> Linear<L> {
    pub fn whole(lda: Lda<L>) -> Self {
        Self(vec![(View::whole(lda.inputs()), lda)])
    }

    pub fn fit(views: &[View], x: &[f32], labels: &[L]) -> Result<Self> {
        let fit = |view: &View| {
            let part = view.of(x, x.len() / labels.len())?;
            let lda = view
                .params()
                .fit(&rows(&part, view.columns.len())?, labels)?;
            Ok((view.clone(), lda))
        };
        views.iter().map(fit).collect::<Result<_>>().map(Self)
    }

    pub fn classes(&self) -> &[L] {
        self.0.first().map_or(&[], |(_, lda)| lda.classes())
    }

    pub fn members(&self) -> usize {
        self.0.chunk_by(|a, b| a.0.member == b.0.member).count()
    }

    /// A matrix of scores for each member.
    pub fn scores(&self, x: &[f32], width: usize) -> Result<Vec<Matrix<f32>>> {
        let member = |views: &[(View, Lda<L>)]| {
            let mut sum = Matrix::zeros(x.len() / width, self.classes().len());
            for (view, lda) in views {
                check::count("classes", sum.ncols(), lda.classes().len())?;
                sum += lda.decision_scores(&rows(&view.of(x, width)?, view.columns.len())?)?;
            }
            Ok(sum)
        };
        let members = self.0.chunk_by(|a, b| a.0.member == b.0.member);
        members.map(member).collect()
    }
}
