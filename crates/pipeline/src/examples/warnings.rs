//! What a user should know about the recordings that were read.

use std::{collections::BTreeMap, path::Path};

use clip_features::Clip;
use clip_features::internal::{Extracted, same_rate};
use recordings::Entry;

use super::example::Recorded;
use super::set::Examples;
use crate::reading::{Decoded, Job, answers};

/// A class that loses this share of its energy to the model's rate may have lost its signal.
const MUCH_ENERGY: f64 = 0.2;
const WARNINGS_SHOWN: usize = 10;
const SETS_SHOWN: usize = 10;
const MEMBERS_SHOWN: usize = 4;

pub(super) fn of_recordings(good: &[(&Entry, Decoded)], job: &Job) {
    of_rates(
        good.iter().map(|(_, decoded)| decoded.rate),
        job.recipe.rate(),
    );
    if let Some(chose) = job.channels.chosen()
        && good.iter().any(|(_, decoded)| decoded.is_averaged)
    {
        answers::warn_of_averaged_audio(chose);
    }
    let with = |fault: &dyn Fn(&Clip<Extracted>) -> bool, words: &str| {
        let mut faulty = good
            .iter()
            .filter(|(_, decoded)| decoded.clips.iter().any(fault));
        match (faulty.next(), faulty.count()) {
            (None, _) => {}
            (Some((first, _)), 0) => log::warn!("{:?} is {words}", first.path()),
            (Some((first, _)), more) => {
                log::warn!("{:?} and {more} more are {words}", first.path())
            }
        }
    };
    // Between annotated events, silence is to be expected.
    if good[0].0.annotations().is_none() {
        with(
            &|clip| job.recipe.is_silent(clip.features.as_ref()),
            "silent, in whole or in a window",
        );
    }
    if let Some(window) = job.window {
        with(
            &|clip| clip.seconds.end < 0.99 * window,
            "shorter than a window, and taken whole",
        );
    }
    let mut by_kind = BTreeMap::<&str, Vec<&str>>::new();
    for (kind, warning) in good.iter().flat_map(|(_, decoded)| &decoded.warnings) {
        by_kind.entry(kind).or_default().push(warning);
    }
    for warnings in by_kind.values() {
        let (shown, rest) = warnings.split_at(warnings.len().min(WARNINGS_SHOWN));
        shown.iter().for_each(|warning| log::warn!("{warning}"));
        if !rest.is_empty() {
            log::warn!("{} more warnings of that kind", rest.len());
        }
    }
}

fn of_rates(rates: impl Iterator<Item = f64>, model_rate: f64) {
    let (slower, faster): (Vec<f64>, Vec<f64>) = rates
        .filter(|&rate| !same_rate(rate, model_rate))
        .partition(|&rate| rate < model_rate);
    if !slower.is_empty() {
        let count = slower.len();
        log::warn!(
            "{count} of the recordings have a lower rate than the model's {model_rate} Hz, so they lack its highest frequencies"
        );
    }
    if !faster.is_empty() {
        log::info!(
            "{} of the recordings were resampled down to {model_rate} Hz",
            faster.len()
        );
    }
}

impl Examples {
    pub(crate) fn warn_of_lost_energy(&self) {
        let mut by_label = BTreeMap::<_, (f64, f64)>::new();
        for example in &self.examples {
            let (sum, count) = by_label.entry(example.label()).or_default();
            (*sum, *count) = (*sum + example.lost_share, *count + 1.0);
        }
        let losses = by_label
            .iter()
            .map(|(label, (sum, count))| (label, sum / count));
        let losses: Vec<_> = losses.filter(|(_, share)| *share >= MUCH_ENERGY).collect();
        let described = losses
            .iter()
            .take(SETS_SHOWN)
            .map(|(label, share)| match label {
                Some(label) => format!("{:.0}% of the energy of {label:?}", 100.0 * share),
                None => format!("{:.0}% of the energy", 100.0 * share),
            });
        if losses.is_empty() {
            return;
        }
        let rate = self.recipe.rate();
        let is_slow = |one: &&Recorded| one.rate < rate || same_rate(one.rate, rate);
        let slow: Vec<&Path> = self
            .recorded
            .iter()
            .filter(is_slow)
            .map(|one| one.entry.path())
            .collect();
        let remedy = match slow.len() {
            0 => "train a new model on these recordings".into(),
            count => format!(
                "leave out the {count} recordings at that rate or less ({}), or record them again at the others' rate",
                listed(&slow)
            ),
        };
        log::warn!(
            "the model's rate of {rate} Hz discards {}, which lies above {} Hz; to keep it, {remedy}",
            described.collect::<Vec<_>>().join(", "),
            rate / 2.0
        );
    }

    pub(crate) fn warn_of_copies(&self) {
        for (kind, sets) in [
            ("identical recordings", self.identical()),
            ("near copies", self.near()),
        ] {
            for set in sets.iter().take(SETS_SHOWN) {
                let agree = set
                    .iter()
                    .all(|copy| copy.entry.label() == set[0].entry.label());
                let labels = if agree { "" } else { " with different labels" };
                let paths: Vec<&Path> = set.iter().map(|copy| copy.entry.path()).collect();
                log::warn!("{kind}{labels}, kept in one fold: {}", listed(&paths));
            }
            if sets.len() > SETS_SHOWN {
                log::warn!("{} more sets of {kind}", sets.len() - SETS_SHOWN);
            }
        }
    }
}

fn listed(paths: &[&Path]) -> String {
    let shown = paths.iter().take(MEMBERS_SHOWN);
    let mut names: Vec<String> = shown.map(|path| format!("{path:?}")).collect();
    if paths.len() > names.len() {
        names.push(format!("{} more", paths.len() - names.len()));
    }
    names.join(", ")
}
