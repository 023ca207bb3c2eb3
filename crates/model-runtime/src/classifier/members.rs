//! The models whose scores a batch classifier blends, and the steps before them.

use core_types::{Result, Transform, check, rows};
use serde::{Deserialize, Serialize};
use spectrop::Projector;

use super::blend::{self, Scores};
use super::discriminant::Discriminant;
use super::kernel::Kernel;
use super::linear::{Linear, without_first};
use super::novelty::{self, Signs};
use crate::standardiser::Standardiser;

/// Rows are scored this many at a time, so that memory stays flat.
const SCORED_ROWS: usize = 256;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub struct Members {
    /// The leading columns that are not looked at.
    pub skipped: usize,
    pub standardiser: Standardiser,
    pub projection: Option<Projection>,
    pub linears: Linear<usize>,
    /// The weight of each column in the kernel's distances.
    pub relevance: Vec<f32>,
    pub kernel: Kernel,
    /// Sounds that hold nothing, as the kernel sees them.
    pub blanks: Vec<f32>,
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
    kernel: Kernel,
    #[serde(default)]
    blanks: Vec<f32>,
    linear: Option<Discriminant<usize>>,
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
pub struct Projection {
    pub projector: Projector<f32>,
    pub standardiser: Standardiser,
}

impl Members {
    /// For each row of `features`: its scores, and how familiar it looks.
    pub fn assess(&self, features: &[f32]) -> Result<Vec<(Scores, Signs)>> {
        let width = self.relevance.len().max(1);
        let typical_distance: f32 = self.relevance.iter().map(|weight| weight * weight).sum();
        let classes = self.linears.classes().len();
        let mut assessed = Vec::new();
        for block in features.chunks(SCORED_ROWS.saturating_mul(self.whole_width())) {
            let mut x = self.prepared(block)?;
            let mut scores = self.linears.scores(&x, width)?;
            weigh(&mut x, &self.relevance);
            let (kernel, distances) = self.kernel.machine.scores_and_distances(&x)?;
            let signs = |(index, row): (usize, &[f32])| {
                let blanks = self.blanks.chunks(width);
                let to_blanks = blanks.map(|blank| novelty::squared_distance(row, blank));
                let scores = kernel.iter().skip(index * classes).take(classes);
                let doubt = -scores.copied().fold(f64::MIN, f64::max);
                Signs::new(doubt, distances[index], typical_distance.into(), to_blanks)
            };
            let signs: Vec<Signs> = x.chunks(width).enumerate().map(signs).collect();
            scores.push(kernel);
            assessed.extend(blend::by_row(&scores, classes)?.into_iter().zip(signs));
        }
        Ok(assessed)
    }

    fn whole_width(&self) -> usize {
        self.skipped.saturating_add(self.standardiser.width())
    }

    /// The rows as the linear members see them.
    pub fn prepared(&self, features: &[f32]) -> Result<Vec<f32>> {
        let whole = self.whole_width();
        check::count("features past a whole row", 0, features.len() % whole)?;
        let x = without_first(self.skipped, whole, features);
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

pub fn project(projector: &Projector<f32>, x: &[f32]) -> Result<Vec<f32>> {
    let projected = projector.transform(&rows(x, projector.inputs())?)?;
    Ok(projected.transpose().data.into())
}

pub fn weigh(x: &mut [f32], weights: &[f32]) {
    for row in x.chunks_exact_mut(weights.len()) {
        row.iter_mut()
            .zip(weights)
            .for_each(|(value, weight)| *value *= weight);
    }
}
