//! What normal clips look like, and how far another is from them.

use std::{collections::BTreeMap, ops::Range};

use core_types::{Error, FitUnsupervised, Predict, Result, rows};
use learners::KnnScorer;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::features::{Family, Layout};
use crate::standardiser::Standardiser;

/// At most this many normal examples are kept, so that a score takes the same time however many
/// were learned from.
const MOST_REFERENCES: usize = 1024;

/// Each family of features finds its own nearest normal clips. A fault that shows in one family is
/// then not drowned by the others, and a new mix of familiar traits is no fault.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Normality {
    standardiser: Standardiser,
    /// The first is that of the band levels.
    aspects: Vec<Aspect>,
    /// The band levels of each reference, in decibels.
    levels: Vec<Vec<f32>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Aspect {
    columns: Range<usize>,
    scorer: KnnScorer,
    /// The median distance from a reference to the others.
    usual: f64,
}

impl Normality {
    pub fn fit(features: &[f32], width: usize, layout: &Layout) -> Result<Self> {
        let standardiser = Standardiser::fit(features, width)?;
        // Keyed by hash, copies count once and the first so many are a random sample.
        let key = |row: &[f32]| xxh3_64(bytemuck::cast_slice(row));
        let distinct: BTreeMap<u64, &[f32]> = features
            .chunks_exact(width)
            .map(|row| (key(row), row))
            .collect();
        let references: Vec<&[f32]> = distinct.into_values().take(MOST_REFERENCES).collect();
        let scores = standardiser.compressed(&references.concat())?;

        let aspect = |columns: &Range<usize>| {
            let x = rows(&scores, width)?;
            let scorer = KnnScorer::params().fit(&x.columns(columns.start, columns.len()))?;
            let mut distances = scorer.training_scores();
            distances.sort_by(f64::total_cmp);
            let usual = distances[distances.len() / 2].max(0.1);
            Ok(Aspect {
                columns: columns.clone(),
                scorer,
                usual,
            })
        };
        // A window starts anywhere in a machine's cycle, so the order of events in it means nothing.
        let families = layout.iter().filter(|(family, _)| *family != Family::Order);
        let aspects: Vec<Aspect> = families
            .map(|(_, columns)| aspect(columns))
            .collect::<Result<_>>()?;
        let levels = references
            .iter()
            .map(|row| row[aspects[0].columns.clone()].to_vec())
            .collect();
        Ok(Self {
            standardiser,
            aspects,
            levels,
        })
    }

    /// The root mean square over the families of the distance to normal, in units of the usual one.
    pub fn score(&self, features: &[f32]) -> Result<f64> {
        let scores = self.standardiser.compressed(features)?;
        let mut sum = 0.0;
        for aspect in &self.aspects {
            let distance = aspect.scorer.predict_one(aspect.part_of(&scores)?)?;
            sum += (f64::from(distance) / aspect.usual).powi(2);
        }
        Ok((sum / self.aspects.len() as f64).sqrt())
    }

    /// Each band's level less that of the nearest normal clips, and its deviation among them all.
    pub fn level_gaps(&self, features: &[f32]) -> Result<(Vec<f64>, Vec<f64>)> {
        let missing = || Error::Empty {
            what: "the detector's list of normal levels",
        };
        let aspect = self.aspects.first().ok_or_else(missing)?;
        let nearest = aspect
            .scorer
            .nearest(aspect.part_of(&self.standardiser.compressed(features)?)?)?;
        let mut gaps: Vec<f64> = aspect
            .part_of(features)?
            .iter()
            .map(|&level| level.into())
            .collect();
        for &reference in &nearest {
            for (gap, &level) in gaps
                .iter_mut()
                .zip(self.levels.get(reference).ok_or_else(missing)?)
            {
                *gap -= f64::from(level) / nearest.len() as f64;
            }
        }
        Ok((gaps, aspect.part_of(&self.standardiser.scales())?.to_vec()))
    }
}

impl Aspect {
    fn part_of<'a, T>(&self, row: &'a [T]) -> Result<&'a [T]> {
        let outside = || {
            Error::invalid(
                "a family's columns",
                format!("{:?}", self.columns),
                "columns of the features",
            )
        };
        row.get(self.columns.clone()).ok_or_else(outside)
    }
}
