//! Choosing the few examples that an online classifier keeps.

use model_runtime::classifier::{Kept, Sample};
use xxhash_rust::xxh3::xxh3_64;

use super::labelled::Labelled;

/// About this many examples are kept, however many were learned from.
const SAMPLE_SIZE: usize = 512;

/// With very many classes each still keeps this many, so that some can be held out.
const FEWEST_A_CLASS: usize = 4;

/// Offers the `chosen` examples, without their first `skipped` features.
pub(super) fn add(sample: &mut Sample, data: &Labelled<'_>, chosen: &[usize], skipped: usize) {
    for &row in chosen {
        sample.0.entry(data.labels[row].clone()).or_default();
    }
    let room = (SAMPLE_SIZE / sample.0.len()).max(FEWEST_A_CLASS);
    for &row in chosen {
        let (example, features) = (&data.examples.as_slice()[row], data.examples.row(row));
        let key = xxh3_64(bytemuck::cast_slice(features));
        let kept = sample.0.entry(data.labels[row].clone()).or_default();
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
    sample.0.values_mut().for_each(|kept| kept.truncate(room));
}
