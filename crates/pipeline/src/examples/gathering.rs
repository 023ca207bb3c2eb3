//! From decoded recordings to one set of examples.

use std::{collections::HashMap, sync::Arc, time::Instant};

use clip_features::{Result, internal::Mark};
use recordings::Entry;

use super::copies::join_near_copies;
use super::example::{Example, Recorded};
use super::set::Examples;
use super::union_find::UnionFind;
use super::warnings;
use crate::reading::{DataOptions, Decoded, Job, Outcomes, readable};

/// `labels` has those of each entry's clips. Otherwise a clip has its recording's label.
pub(super) fn gather(
    entries: &[&Entry],
    outcomes: Outcomes<Decoded>,
    labels: Option<Vec<Vec<&str>>>,
    mut job: Job,
    started: Instant,
    options: &DataOptions,
) -> Result<Examples> {
    let read = outcomes
        .iter()
        .enumerate()
        .filter(|(_, outcome)| outcome.is_ok());
    let places: Vec<usize> = read.map(|(place, _)| place).collect();
    let (good, skipped) = readable(entries, outcomes, options)?;
    warnings::of_recordings(&good, &job);
    if job.is_new && good.iter().any(|(_, decoded)| decoded.has_other_names) {
        job.channels.forget_names();
    }
    let seconds =
        |of: fn(&Decoded) -> f64| good.iter().map(|(_, decoded)| of(decoded)).sum::<f64>();
    let decoding =
        seconds(|d| d.decoding.as_secs_f64()) / seconds(|d| d.elapsed.as_secs_f64()).max(1e-9);
    let mut all = Examples {
        recipe: job.recipe,
        channels: job.channels,
        changes: job
            .augmenter
            .map(|augmenter| augmenter.changes().to_vec())
            .unwrap_or_default(),
        examples: Vec::new(),
        recorded: Vec::new(),
        features: Vec::new(),
        copies: Vec::new(),
        source_reason: None,
        skipped,
        already_learned: 0,
        decoding: started.elapsed().mul_f64(decoding),
    };
    let (mut sets, mut first_copy) = (UnionFind::apart(good.len()), HashMap::new());
    let mut sketches = vec![Vec::new(); good.len()];
    for (recording, (entry, decoded)) in good.into_iter().enumerate() {
        let (entry, hash) = (Arc::new(entry.clone()), decoded.hash);
        sets.union(recording, *first_copy.entry(hash).or_insert(recording));
        for (index, clip) in decoded.clips.into_iter().enumerate() {
            let label = labels
                .as_ref()
                .map(|labels| labels[places[recording]][index]);
            all.examples.push(Example {
                label: label.or(entry.label()).map(String::from),
                entry: Arc::clone(&entry),
                seconds: clip.seconds,
                recording,
                hash,
                is_steady: clip.features.is_steady,
                sounding_share: clip.features.sounding_share,
                lost_share: clip.features.lost_share,
                clipped_share: clip.features.clipped_share,
                rpm: entry.rpm().or(options.rpm),
            });
            all.features.push(clip.features.features);
            all.copies.push(clip.features.copies);
            if sketches[recording].len() < Mark::ENOUGH {
                sketches[recording].extend(clip.features.sketch);
            }
        }
        all.recorded.push(Recorded {
            entry,
            hash,
            rate: decoded.rate,
            original: recording,
        });
    }
    join_near_copies(&sketches, &mut sets);
    all.recorded
        .iter_mut()
        .for_each(|one| one.original = sets.find(one.original));
    Ok(all)
}
