//! The models whose scores a batch classifier blends, and the steps before them.

use core_types::{Fit, Result, Transform, check, rows};
use learners::KernelClassifier;
use serde::{Deserialize, Serialize};
use spectrop::Projector;
use spectrop::learn::{Chain, Lda, Shrinkage};

use super::blend::{self, Scores};
use super::linear::{Linear, USUAL_SHRINKAGE, View};
use super::{Design, without_first};
use crate::features::Standardiser;
use crate::unknown::{self, Signs};

/// Up to this many rows the kernel member is exact, which is cheaper than a few landmarks less.
const MOST_EXACT_ROWS: usize = 1024;
const LANDMARKS: usize = 640;

/// Rows are scored this many at a time, so that memory stays flat.
const SCORED_ROWS: usize = 256;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub(super) struct Members {
    /// The leading columns that are not looked at.
    skipped: usize,
    standardiser: Standardiser,
    projection: Option<Projection>,
    linears: Linear<usize>,
    /// The weight of each column in the kernel's distances.
    relevance: Vec<f32>,
    kernel: KernelClassifier<usize>,
    /// Sounds that hold nothing, as the kernel sees them.
    blanks: Vec<f32>,
}

/// Models of the first recipe have one `linear` member, on every column.
#[derive(Deserialize)]
struct Stored {
    #[serde(default)]
    skipped: usize,
    standardiser: Standardiser,
    projection: Option<Projection>,
    #[serde(default)]
    linears: Linear<usize>,
    relevance: Vec<f32>,
    kernel: KernelClassifier<usize>,
    #[serde(default)]
    blanks: Vec<f32>,
    linear: Option<Lda<usize>>,
}

impl From<Stored> for Members {
    fn from(stored: Stored) -> Self {
        Self {
            skipped: stored.skipped,
            standardiser: stored.standardiser,
            projection: stored.projection,
            linears: stored.linear.map_or(stored.linears, Linear::whole),
            relevance: stored.relevance,
            kernel: stored.kernel,
            blanks: stored.blanks,
        }
    }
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
        design: &Design,
        chain: Option<&Chain>,
        seed: u64,
    ) -> Result<Self> {
        let whole = features.len() / targets.len();
        let mut width = whole - design.skipped;
        let mut x = without_first(design.skipped, whole, features);
        let standardiser = Standardiser::fit(&x, width)?;
        x = standardiser.clipped(x)?;

        let (mut projection, mut views) = (None, design.views.clone());
        if let Some(chain) = chain {
            let projector = chain
                .params()
                .shrinkage(Shrinkage::Diagonal(USUAL_SHRINKAGE))
                .fit(&rows(&x, width)?, targets)?;
            let projected = project(&projector, &x)?;
            width = projector.components();
            let standardiser = Standardiser::fit(&projected, width)?;
            x = standardiser.clipped(projected)?;
            views = vec![View::whole(width)];
            projection = Some(Projection {
                projector,
                standardiser,
            });
        }

        let linears = Linear::fit(&views, &x, targets)?;
        let mut relevance = relevance(&x, targets, linears.classes().len());
        if projection.is_none() {
            relevance[..design.linear_only].fill(0.0);
        }
        weigh(&mut x, &relevance);
        let is_small = targets.len() <= MOST_EXACT_ROWS;
        let kernel = KernelClassifier::params()
            .sharpness(0.4)
            .alpha(0.05)
            .landmarks(if is_small { MOST_EXACT_ROWS } else { LANDMARKS })
            .seed(seed);
        let mut members = Self {
            skipped: design.skipped,
            standardiser,
            projection,
            linears,
            relevance,
            kernel: kernel.fit(&rows(&x, width)?, targets)?,
            blanks: Vec::new(),
        };
        if !design.blanks.is_empty() {
            members.blanks = members.prepared(&design.blanks)?;
            weigh(&mut members.blanks, &members.relevance);
        }
        Ok(members)
    }

    pub fn linear_count(&self) -> usize {
        self.linears.members()
    }

    /// For each row of `features`: its scores, and how familiar it looks.
    pub fn assess(&self, features: &[f32]) -> Result<Vec<(Scores, Signs)>> {
        let width = self.relevance.len().max(1);
        let typical_distance: f32 = self.relevance.iter().map(|weight| weight * weight).sum();
        let mut assessed = Vec::new();
        for block in features.chunks(SCORED_ROWS * (self.skipped + self.standardiser.width())) {
            let mut x = self.prepared(block)?;
            let mut scores = self.linears.scores(&x, width)?;
            weigh(&mut x, &self.relevance);
            let (kernel, distances) = self.kernel.scores_and_distances(&rows(&x, width)?)?;
            let signs = |(index, row): (usize, &[f32])| {
                let blanks = self.blanks.chunks(width);
                let to_blanks = blanks.map(|blank| unknown::squared_distance(row, blank));
                let doubt = -f64::from(kernel.row(index).max());
                Signs::new(doubt, distances[index], typical_distance.into(), to_blanks)
            };
            let signs: Vec<Signs> = x.chunks(width).enumerate().map(signs).collect();
            scores.push(kernel);
            assessed.extend(blend::by_row(&scores).into_iter().zip(signs));
        }
        Ok(assessed)
    }

    fn prepared(&self, features: &[f32]) -> Result<Vec<f32>> {
        let whole = self.skipped + self.standardiser.width();
        check::count("features past a whole row", 0, features.len() % whole)?;
        let x = without_first(self.skipped, whole, features.to_vec());
        let x = self.standardiser.clipped(x)?;
        let (x, width) = match &self.projection {
            None => (x, self.standardiser.width()),
            Some(Projection {
                projector,
                standardiser,
            }) => (
                standardiser.clipped(project(projector, &x)?)?,
                standardiser.width(),
            ),
        };
        check::count("feature weights", width, self.relevance.len())?;
        Ok(x)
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
