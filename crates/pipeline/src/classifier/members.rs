//! The two models whose scores a batch classifier blends, and the steps before them.

use core_types::{Fit, Result, Transform, check, rows};
use learners::KernelClassifier;
use serde::{Deserialize, Serialize};
use spectrop::Projector;
use spectrop::learn::{Chain, Lda, LdaParams, Priors, Shrinkage};

use super::blend::Scores;
use crate::standardiser::Standardiser;

/// Features far outnumber the recordings of a usual data set, so the covariance is shrunk hard.
const SHRINKAGE: Shrinkage = Shrinkage::Diagonal(0.6);

/// The linear member. Priors are left to the blend.
pub(super) fn linear_params() -> LdaParams {
    Lda::params().shrinkage(SHRINKAGE).priors(Priors::Uniform)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Members {
    standardiser: Standardiser,
    projection: Option<Projection>,
    linear: Lda<usize>,
    /// The weight of each column in the kernel's distances.
    relevance: Vec<f32>,
    kernel: KernelClassifier<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Projection {
    projector: Projector<f32>,
    standardiser: Standardiser,
}

impl Members {
    /// `features` has a row for each of `targets`, which hold every class from 0 up.
    pub fn fit(
        features: Vec<f32>,
        targets: &[usize],
        chain: Option<&Chain>,
        seed: u64,
    ) -> Result<Self> {
        let mut width = features.len() / targets.len();
        let standardiser = Standardiser::fit(&features, width)?;
        let mut x = standardiser.clipped(&features)?;
        drop(features);

        let mut projection = None;
        if let Some(chain) = chain {
            let projector = chain
                .params()
                .shrinkage(SHRINKAGE)
                .fit(&rows(&x, width)?, targets)?;
            let projected = project(&projector, &x)?;
            width = projector.components();
            let standardiser = Standardiser::fit(&projected, width)?;
            x = standardiser.clipped(&projected)?;
            projection = Some(Projection {
                projector,
                standardiser,
            });
        }

        let linear = linear_params().fit(&rows(&x, width)?, targets)?;
        let relevance = relevance(&x, targets, linear.classes().len());
        weigh(&mut x, &relevance);
        let kernel = KernelClassifier::params()
            .sharpness(0.4)
            .alpha(0.05)
            .seed(seed);
        let kernel = kernel.fit(&rows(&x, width)?, targets)?;
        Ok(Self {
            standardiser,
            projection,
            linear,
            relevance,
            kernel,
        })
    }

    pub fn scores(&self, features: &[f32]) -> Result<Scores> {
        let mut x = self.standardiser.clipped(features)?;
        if let Some(Projection {
            projector,
            standardiser,
        }) = &self.projection
        {
            x = standardiser.clipped(&project(projector, &x)?)?;
        }
        let width = self.linear.inputs();
        check::count("feature weights", width, self.relevance.len())?;
        let linear = self.linear.decision_scores(&rows(&x, width)?)?;
        weigh(&mut x, &self.relevance);
        Ok(Scores::new(
            &linear,
            &self.kernel.decision_scores(&rows(&x, width)?)?,
        ))
    }
}

fn project(projector: &Projector<f32>, x: &[f32]) -> Result<Vec<f32>> {
    let projected = projector.transform(&rows(x, projector.inputs())?)?;
    Ok(projected.transpose().data.into())
}

/// Grows with a column's ratio of variance between the classes to variance within them. Without
/// it, the few features that matter to a task drown among the hundreds that do not.
fn relevance(x: &[f32], targets: &[usize], classes: usize) -> Vec<f32> {
    let (count, width) = (targets.len() as f64, x.len() / targets.len());
    let mut sums = vec![(0.0, vec![0.0; width]); classes];
    let mut squares = vec![0.0; width];
    for (row, &class) in x.chunks_exact(width).zip(targets) {
        let (members, sum) = &mut sums[class];
        *members += 1.0;
        for ((sum, square), &value) in sum.iter_mut().zip(&mut squares).zip(row) {
            *sum += f64::from(value);
            *square += f64::from(value * value);
        }
    }
    let weight = |column: usize| {
        let mean = sums.iter().map(|(_, sum)| sum[column]).sum::<f64>() / count;
        let explained = sums
            .iter()
            .map(|(members, sum)| sum[column].powi(2) / members)
            .sum::<f64>()
            / count;
        let between = (explained - mean * mean).max(0.0);
        let within = (squares[column] / count - explained).max(0.01);
        (between / within + 0.02).powf(0.375) as f32
    };
    (0..width).map(weight).collect()
}

fn weigh(x: &mut [f32], weights: &[f32]) {
    for row in x.chunks_exact_mut(weights.len()) {
        row.iter_mut()
            .zip(weights)
            .for_each(|(value, weight)| *value *= weight);
    }
}
