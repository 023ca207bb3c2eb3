//! From clip features to class probabilities.

mod batch;
mod blend;
mod linear;
mod log_loss;
mod members;
mod online;
mod queue;
mod sample;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use spectrop::learn::Chain;

pub(crate) use batch::Batch;
use linear::{USUAL_SHRINKAGE, View};
pub(crate) use online::Online;

use crate::features::Family;
use crate::{Examples, Recipe, Result, unknown};

/// The most columns in one view of a sensor.
const MOST_SENSOR_COLUMNS: usize = 640;

/// The bands of a spectrum rise and fall together with a machine's load. Only a covariance that is
/// hardly shrunk can look past that, to the shape that tells the fault.
const SPECTRUM_SHRINKAGE: f64 = 0.01;
const PLAIN_SHRINKAGE: f64 = 0.2;

pub(crate) struct Settings<'a> {
    pub chain: Option<&'a Chain>,
    pub seed: u64,
    pub manner: Manner,
}

/// How a classifier turns scores into answers.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Manner {
    pub balance: bool,
    pub unknown_rate: f64,
}

/// What the members look at, for a recipe.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Design {
    /// The leading columns that are left out. The views count from the first one after them.
    skipped: usize,
    /// The columns after those that the kernel leaves out too: a distance cannot look past a load.
    linear_only: usize,
    views: Vec<View>,
    /// The features of sounds that hold nothing, row after row.
    blanks: Vec<f32>,
}

impl Design {
    fn new(recipe: &Recipe) -> Result<Self> {
        let layout = recipe.layout()?;
        // A sound's levels follow its gain, and a sensor has its spectrum in narrower bands.
        let skipped = layout.of(Family::Levels).map_or(0, |levels| levels.end);
        let end = |family| layout.of(family).map_or(0, |columns| columns.end - skipped);
        let (width, spectrum) = (layout.width() - skipped, end(Family::Spectrum));
        if recipe.is_for_sound() {
            return Ok(Self {
                skipped,
                linear_only: 0,
                views: View::split(0, 0..width, USUAL_SHRINKAGE, recipe.channels()).collect(),
                blanks: unknown::blanks(recipe)?,
            });
        }
        // The few plain facts of a sensor get a member of their own, so that the hundreds of
        // details cannot outvote them. The blend then chooses between the members.
        let plain = end(Family::Course).max(end(Family::Relations));
        // A waveform's shape says little without its offset and size; a spectrogram stands alone.
        let details = layout.of(Family::Timbre).map_or(spectrum, |_| plain);
        let members = [
            (details..width, USUAL_SHRINKAGE),
            (0..plain, PLAIN_SHRINKAGE),
            (0..spectrum, SPECTRUM_SHRINKAGE),
        ];
        let views = members
            .into_iter()
            .enumerate()
            .flat_map(|(member, (columns, shrinkage))| {
                let count = columns.len().div_ceil(MOST_SENSOR_COLUMNS);
                View::split(member, columns, shrinkage, count)
            });
        Ok(Self {
            skipped,
            linear_only: spectrum,
            views: views.collect(),
            blanks: Vec::new(),
        })
    }
}

/// Rows that are `width` long, each without its first `skipped` values.
fn without_first(skipped: usize, width: usize, mut rows: Vec<f32>) -> Vec<f32> {
    let (count, kept) = (rows.len() / width, width - skipped);
    for row in 0..count {
        rows.copy_within(row * width + skipped..(row + 1) * width, row * kept);
    }
    rows.truncate(count * kept);
    rows
}

/// Examples with their classes, by name and by number.
pub(crate) struct Labelled<'a> {
    pub examples: &'a Examples,
    pub labels: Vec<String>,
    /// The distinct labels, sorted.
    pub classes: Vec<String>,
    targets: Vec<usize>,
}

impl<'a> Labelled<'a> {
    pub fn new(examples: &'a Examples) -> Result<Self> {
        let labels = examples.labels()?;
        let classes: Vec<String> = BTreeSet::from_iter(&labels).into_iter().cloned().collect();
        let place = |label| classes.partition_point(|class| class < label);
        let targets = labels.iter().map(place).collect();
        Ok(Self {
            examples,
            labels,
            classes,
            targets,
        })
    }

    fn targets_of(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().map(|&row| self.targets[row]).collect()
    }

    /// The features and labels to learn for some examples: theirs, and those of a sound's copies.
    fn lessons<L: Clone>(&self, rows: &[usize], labels: &[L]) -> (Vec<f32>, Vec<L>) {
        let versions = 1 + self.examples.learned_copies();
        let mut features = Vec::with_capacity(rows.len() * versions * self.examples.width());
        let mut repeated = Vec::new();
        for &row in rows {
            features.extend_from_slice(self.examples.row(row));
            for copy in 0..versions - 1 {
                features.extend_from_slice(self.examples.copy(row, copy));
            }
            repeated.extend(std::iter::repeat_n(labels[row].clone(), versions));
        }
        (features, repeated)
    }
}
