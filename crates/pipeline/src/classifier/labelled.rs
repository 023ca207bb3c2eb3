//! Examples with their classes.

use std::collections::BTreeSet;

use clip_features::{Result, internal::Remedy};
use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::{BACKGROUND, classifier::ClassLevels};

use crate::examples::{Examples, no_labels};

/// A clip has room around its sound if that takes up less than this share of it.
const ROOMY_SHARE: f32 = 0.4;
const LEAST_SHARE: f64 = 0.05;

/// Examples with their classes, by name and by number.
pub(super) struct Labelled<'a> {
    pub examples: &'a Examples,
    pub labels: Vec<String>,
    /// The distinct labels, sorted.
    pub classes: Vec<String>,
    pub targets: Vec<usize>,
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

    pub fn targets_of(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().map(|&row| self.targets[row]).collect()
    }

    /// The rows to learn for the `chosen` examples, which are theirs and those of a sound's copies,
    /// each without its first `skipped` features. Also the label of each, from `labels`.
    pub fn training_rows<L: Clone>(
        &self,
        chosen: &[usize],
        skipped: usize,
        labels: &[L],
    ) -> (Vec<&'a [f32]>, Vec<L>) {
        let examples = self.examples;
        let versions = |&row: &usize| {
            let copies = (0..examples.learned_copies()).map(move |copy| examples.copy(row, copy));
            let versions = [examples.row(row)].into_iter().chain(copies);
            versions.map(move |features| (&features[skipped..], labels[row].clone()))
        };
        chosen.iter().flat_map(versions).unzip()
    }

    /// The share of a usual clip that its sound takes up, if every class has room around its sounds.
    pub fn sounding_share(&self, chosen: &[usize]) -> Option<f64> {
        let median = |class: usize| {
            let own = chosen
                .iter()
                .filter(|&&row| self.targets[row] == class)
                .map(|&row| &self.examples.as_slice()[row]);
            // What goes on steadily is all sound.
            quantile(
                &mut Vec::from_iter(own.map(|one| {
                    if one.is_steady {
                        1.0
                    } else {
                        one.sounding_share
                    }
                })),
                0.5,
                Floor,
            )
        };
        let sounds = (0..self.classes.len()).filter(|&class| self.classes[class] != BACKGROUND);
        let most = sounds.filter_map(median).reduce(f32::max)?;
        (most < ROOMY_SHARE && self.examples.recipe.is_for_sound())
            .then_some(f64::from(most).max(LEAST_SHARE))
    }

    /// Adds the `chosen` examples to what is known of their classes' levels.
    pub fn add_levels(&self, levels: &mut ClassLevels, chosen: &[usize]) {
        for &row in chosen {
            let example = &self.examples.as_slice()[row];
            let level = self.examples.recipe.level(self.examples.row(row));
            levels.add(
                &self.labels[row],
                level,
                example.is_steady,
                example.duration(),
            );
        }
    }
}

pub(super) fn check_classes<'a>(labels: impl Iterator<Item = Option<&'a str>>) -> Result<()> {
    let classes: BTreeSet<&str> = labels.collect::<Option<_>>().ok_or_else(no_labels)?;
    match Vec::from_iter(classes)[..] {
        [only] => Err(Remedy::Anomaly.after(format!(
            "there is only one class, {only:?}: a classifier needs at least two"
        ))),
        _ => Ok(()),
    }
}
