//! The few examples that an online classifier keeps, since moments cannot give any back.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::novelty::{Signs, weighted_distance};

/// Added to a distance that divides, for a clip that two classes both hold.
const LEAST_DIVISOR: f64 = 1e-9;

/// For each class, the examples whose features have the lowest hashes: a random sample that does
/// not depend on the order of learning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Sample(pub BTreeMap<String, Vec<Kept>>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Kept {
    pub key: u64,
    pub recording: u64,
    pub group: u64,
    pub features: Vec<f32>,
}

impl Sample {
    /// Each example with the number of its class.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Kept)> {
        let classes = self.0.values().enumerate();
        classes.flat_map(|(class, members)| members.iter().map(move |kept| (class, kept)))
    }
}

/// Both signs come from the sample alone. The linear scores change their scale with all that is
/// learned, so a limit on those of the cross-validation would not hold for the model.
pub fn sample_signs<'a>(
    row: &[f32],
    known: impl Iterator<Item = (usize, &'a Kept)>,
    blanks: &[f32],
    weights: &[f32],
) -> Signs {
    let distance = |other: &[f32]| weighted_distance(row, other, weights);
    let mut by_class = Vec::new();
    for (class, kept) in known {
        by_class.resize(by_class.len().max(class + 1), f64::MAX);
        by_class[class] = distance(&kept.features).min(by_class[class]);
    }
    by_class.sort_by(f64::total_cmp);
    let [nearest, next] = [0, 1].map(|rank| by_class.get(rank).copied().unwrap_or(f64::MAX));
    let to_blanks = blanks.chunks(row.len()).map(distance);
    Signs::new(
        nearest / (next + LEAST_DIVISOR),
        nearest,
        row.len() as f64,
        to_blanks,
    )
}
