//! The few examples that an online classifier keeps, since moments cannot give any back.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Labelled;

/// About this many examples are kept, however many were learned from.
const SAMPLE_SIZE: usize = 512;

/// For each class, the examples whose features have the lowest hashes: a random sample that does
/// not depend on the order of learning.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Sample(BTreeMap<String, Vec<Kept>>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Kept {
    key: u64,
    pub recording: u64,
    pub group: u64,
    pub features: Vec<f32>,
}

impl Sample {
    /// Offers the `chosen` examples, without their first `skipped` features.
    pub fn add(&mut self, data: &Labelled<'_>, chosen: &[usize], skipped: usize) {
        for &row in chosen {
            self.0.entry(data.labels[row].clone()).or_default();
        }
        let room = (SAMPLE_SIZE / self.0.len()).max(4);
        for &row in chosen {
            let (example, features) = (&data.examples.as_slice()[row], data.examples.row(row));
            let key = xxh3_64(bytemuck::cast_slice(features));
            let kept = self.0.entry(data.labels[row].clone()).or_default();
            if let Err(place) = kept.binary_search_by_key(&key, |kept| kept.key)
                && place < room
            {
                let group = example.entry.group();
                let new = Kept {
                    key,
                    recording: example.hash,
                    group: group.map_or(example.hash, |group| xxh3_64(group.as_bytes())),
                    features: features[skipped..].to_vec(),
                };
                kept.insert(place, new);
                kept.truncate(room);
            }
        }
        self.0.values_mut().for_each(|kept| kept.truncate(room));
    }

    /// Each example with the number of its class.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Kept)> {
        let classes = self.0.values().enumerate();
        classes.flat_map(|(class, members)| members.iter().map(move |kept| (class, kept)))
    }
}
