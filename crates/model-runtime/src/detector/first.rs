//! The detector that models of the first recipe hold. It is only ever loaded.

use std::ops::Range;

use clip_features::Recipe;
use core_types::{Error, Result};
use serde::{Deserialize, Serialize};

use super::departures::departures;
use super::detection::Detection;
use super::neighbours::Neighbours;
use crate::standardiser::Standardiser;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstDetector {
    normality: Normality,
    pub threshold: f64,
}

impl FirstDetector {
    pub fn detect(&self, features: &[f32], recipe: &Recipe) -> Result<Detection> {
        let mut detection = Detection::new(self.normality.score(features)?, self.threshold);
        if detection.anomalous {
            let (gaps, scales) = self.normality.level_gaps(features)?;
            core_types::check::count("bands", recipe.bands(), gaps.len())?;
            detection.departures = departures(&gaps, &scales, &recipe.band_edges());
        }
        Ok(detection)
    }
}

/// Each family of features finds its own nearest normal clips. A fault that shows in one family is
/// then not drowned by the others, and a new mix of familiar traits is no fault.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Normality {
    standardiser: Standardiser,
    /// The first is that of the band levels.
    aspects: Vec<Aspect>,
    /// The band levels of each reference, in decibels.
    levels: Vec<Vec<f32>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Aspect {
    columns: Range<usize>,
    scorer: Neighbours,
    /// The median distance from a reference to the others.
    usual: f64,
}

impl Normality {
    /// The root mean square over the families of the distance to normal, in units of the usual one.
    fn score(&self, features: &[f32]) -> Result<f64> {
        let scores = self.standardiser.compressed(features)?;
        let mut sum = 0.0;
        for aspect in &self.aspects {
            let distance = aspect.scorer.distance(aspect.part_of(&scores)?)?;
            sum += (f64::from(distance) / aspect.usual).powi(2);
        }
        Ok((sum / self.aspects.len() as f64).sqrt())
    }

    /// Each band's level less that of the nearest normal clips, and its deviation among them all.
    fn level_gaps(&self, features: &[f32]) -> Result<(Vec<f64>, Vec<f64>)> {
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
