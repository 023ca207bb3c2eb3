//! Fitting the models whose scores a batch classifier blends, and the steps before them.

use core_types::Result;
use learners::KernelClassifier;
use model_runtime::classifier::{
    Design, Kernel, Linear, Machine, Members, Projection, USUAL_SHRINKAGE, View, project, weigh,
};
use model_runtime::{standardiser::Standardiser, table::Table};
use spectrop::learn::{Chain, Shrinkage};

use super::linear;
use super::relevance::Relevance;
use crate::standardising::{BLOCK_ROWS, standardiser};

/// Up to this many rows the kernel member is exact, which is cheaper than a few landmarks less.
const MOST_EXACT_ROWS: usize = 1024;

/// More landmarks gain little accuracy, and cost time in every fit and every answer.
const LANDMARKS: usize = 640;

/// A broad kernel, because the examples lie far apart among so many features.
const KERNEL_SHARPNESS: f64 = 0.4;

/// A light penalty, because the broad kernel is smooth already.
const KERNEL_PENALTY: f64 = 0.05;

/// Up to this many rows are copied whole. More are taken block by block, in flat memory.
const MOST_WHOLE_ROWS: usize = 2048;

/// `rows` lack the design's skipped columns, and `targets` hold every class from 0 up.
pub(super) fn fit(
    rows: &[&[f32]],
    targets: &[usize],
    design: &Design,
    chain: Option<&Chain>,
    seed: u64,
) -> Result<Members> {
    let first = standardiser(rows)?;
    let project_all = |chain: &Chain| {
        let x = first.clipped(rows.concat())?;
        let params = chain
            .params()
            .shrinkage(Shrinkage::Diagonal(USUAL_SHRINKAGE));
        let projector = params.fit(&core_types::rows(&x, first.width())?, targets)?;
        project(&projector, &x).map(|projected| (projector, projected))
    };
    let (projection, (linears, relevance, kernel)) = match chain.map(project_all).transpose()? {
        None => {
            let data = Standardised {
                rows,
                targets,
                standardiser: &first,
            };
            (None, data.fit(&design.views, design.linear_only, seed)?)
        }
        Some((projector, projected)) => {
            let rows = &Vec::from_iter(projected.chunks(projector.components()));
            let standardiser = standardiser(rows)?;
            let data = Standardised {
                rows,
                targets,
                standardiser: &standardiser,
            };
            let fitted = data.fit(&[View::whole(projector.components())], 0, seed)?;
            (
                Some(Projection {
                    projector,
                    standardiser,
                }),
                fitted,
            )
        }
    };
    let mut members = Members {
        skipped: design.skipped,
        standardiser: first,
        projection,
        linears,
        relevance,
        kernel,
        blanks: Vec::new(),
    };
    if !design.blanks.is_empty() {
        members.blanks = members.prepared(&design.blanks)?;
        weigh(&mut members.blanks, &members.relevance);
    }
    Ok(members)
}

/// Rows that are standardised as they are read.
struct Standardised<'a> {
    rows: &'a [&'a [f32]],
    targets: &'a [usize],
    standardiser: &'a Standardiser,
}

impl Standardised<'_> {
    /// The kernel does not look at the first `linear_only` columns.
    fn fit(
        &self,
        views: &[View],
        linear_only: usize,
        seed: u64,
    ) -> Result<(Linear<usize>, Vec<f32>, Kernel)> {
        let (linears, mut relevance) = self.linears_and_relevance(views)?;
        relevance[..linear_only].fill(0.0);
        let kernel = self.kernel(&relevance, seed)?;
        Ok((linears, relevance, kernel))
    }

    fn linears_and_relevance(&self, views: &[View]) -> Result<(Linear<usize>, Vec<f32>)> {
        let classes = self.targets.iter().max().map_or(0, |last| last + 1);
        let mut relevance = Relevance::new(classes, self.standardiser.width());
        if self.rows.len() <= MOST_WHOLE_ROWS {
            let x = self.standardiser.clipped(self.rows.concat())?;
            relevance.add(&x, self.targets);
            return Ok((
                linear::from_rows(views, &x, self.targets)?,
                relevance.weights(),
            ));
        }
        let mut moments = linear::no_moments(views)?;
        for (rows, targets) in self
            .rows
            .chunks(BLOCK_ROWS)
            .zip(self.targets.chunks(BLOCK_ROWS))
        {
            let x = self.standardiser.clipped(rows.concat())?;
            relevance.add(&x, targets);
            linear::add_rows(views, &mut moments, &x, targets)?;
        }
        Ok((linear::from_moments(views, &moments)?, relevance.weights()))
    }

    fn kernel(&self, relevance: &[f32], seed: u64) -> Result<Kernel> {
        let read = |chosen: &[usize]| {
            let rows = Vec::from_iter(chosen.iter().map(|&row| self.rows[row]));
            let mut x = self.standardiser.clipped(rows.concat())?;
            weigh(&mut x, relevance);
            Ok(x)
        };
        let is_small = self.rows.len() <= MOST_EXACT_ROWS;
        let params = KernelClassifier::params()
            .sharpness(KERNEL_SHARPNESS)
            .alpha(KERNEL_PENALTY)
            .landmarks(if is_small { MOST_EXACT_ROWS } else { LANDMARKS })
            .seed(seed);
        let parts = params
            .fit_blocks(relevance.len(), read, self.targets)?
            .into_parts();
        Ok(Kernel {
            machine: Machine {
                kernel: (Table::new(parts.landmarks, relevance.len())?, parts.gamma),
                weights: Table::new(parts.weights, parts.classes.len())?,
                centre: parts.centre,
                shares: parts.shares,
                prepared: Default::default(),
            },
            classes: parts.classes,
        })
    }
}
