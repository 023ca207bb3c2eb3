//! The linear members: discriminant analyses of some of the columns.

use std::ops::Range;

use core_types::{Error, Label, Result, check};
use serde::{Deserialize, Serialize};

use super::discriminant::Discriminant;

/// Features far outnumber the recordings of a usual data set, so the covariance is shrunk hard.
pub const USUAL_SHRINKAGE: f64 = 0.6;

/// A run of columns for one member to look at. A member with several views takes them as
/// independent, which keeps its cost linear in the channels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct View {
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
pub struct Linear<L>(pub Vec<(View, Discriminant<L>)>);

impl<L> Default for Linear<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<L: Label> Linear<L> {
    pub fn whole(lda: Discriminant<L>) -> Self {
        Self(vec![(View::whole(lda.width()), lda)])
    }

    pub fn classes(&self) -> &[L] {
        self.0.first().map_or(&[], |(_, lda)| &lda.classes)
    }

    pub fn members(&self) -> usize {
        self.0.chunk_by(|a, b| a.0.member == b.0.member).count()
    }

    /// For each member, the score of each class for each row in turn.
    pub fn scores(&self, x: &[f32], width: usize) -> Result<Vec<Vec<f64>>> {
        let classes = self.classes().len();
        let member = |views: &[(View, Discriminant<L>)]| {
            let mut sums = vec![0.0; x.len() / width * classes];
            for (view, lda) in views {
                check::count("classes", classes, lda.classes.len())?;
                check::count("columns", lda.width(), view.columns.len())?;
                let pairs = sums.iter_mut().zip(lda.scores(&view.of(x, width)?)?);
                pairs.for_each(|(sum, score)| *sum += score);
            }
            Ok(sums)
        };
        let members = self.0.chunk_by(|a, b| a.0.member == b.0.member);
        members.map(member).collect()
    }
}

/// What the members look at, for a recipe.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Design {
    /// The leading columns that are left out. The views count from the first one after them.
    pub skipped: usize,
    /// The columns after those that the kernel leaves out too. They hold a sensor's spectrum, which
    /// a change of load moves so far that it would decide every distance.
    pub linear_only: usize,
    pub views: Vec<View>,
    /// The features of sounds that hold nothing, row after row.
    pub blanks: Vec<f32>,
}

/// Rows that are `width` long, each without its first `skipped` values.
pub fn without_first(skipped: usize, width: usize, rows: &[f32]) -> Vec<f32> {
    Vec::from_iter(rows.chunks_exact(width).map(|row| &row[skipped..])).concat()
}
