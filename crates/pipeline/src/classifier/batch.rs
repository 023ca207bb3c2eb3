//! The default classifier, and its nested cross-validation.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use spectrop::learn::Chain;

use super::blend::{self, Blend, Scores};
use super::members::Members;
use super::{Labelled, Probabilities};
use crate::{DataOptions, Result, Stage, splits::Splits};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    classes: Vec<String>,
    priors: Vec<f64>,
    members: Members,
    blend: Blend,
}

/// The rows that one fit learns from, and the rows that it scores. Both are in rising order.
struct Trial {
    train: Vec<usize>,
    test: Vec<usize>,
}

impl Batch {
    /// Fits on everything, and gives each example's out-of-fold probabilities.
    ///
    /// The blend that scores a fold is fitted on a cross-validation within the other folds, so
    /// nothing at all is learned from the examples that are scored.
    pub fn train(
        data: &Labelled<'_>,
        splits: &Splits,
        chain: Option<&Chain>,
        seed: u64,
        options: &DataOptions,
    ) -> Result<(Self, Probabilities)> {
        let part_of = splits.inner(data.examples, &data.labels, seed)?;
        let outer: Vec<Trial> = (0..splits.count)
            .map(|fold| splits.train_and_test(fold))
            .map(|(train, test)| Trial { train, test })
            .collect();
        let inner: Vec<Vec<Trial>> = outer
            .iter()
            .map(|trial| within(trial, &part_of, data))
            .collect();

        let everything: Vec<usize> = (0..data.targets.len()).collect();
        let needed: BTreeSet<&[usize]> = outer.iter().map(|trial| &trial.train[..]).collect();
        let helpful = inner.iter().flatten().map(|trial| &trial.train[..]);
        let mut sets = Vec::from_iter(
            helpful
                .chain(needed.iter().copied())
                .collect::<BTreeSet<_>>(),
        );
        sets.sort_by_key(|rows| std::cmp::Reverse(rows.len()));

        let step = options.start(Stage::Fitting, sets.len() + 1);
        let fit = |rows: &[usize]| {
            let members = Members::fit(
                data.examples.select(rows),
                &data.targets_of(rows),
                chain,
                seed,
            );
            step();
            members
        };
        let score_rest = |rows: &[usize]| {
            let rest: Vec<usize> = everything
                .iter()
                .copied()
                .filter(|row| rows.binary_search(row).is_err())
                .collect();
            let scores = fit(rows)?.scores(&data.examples.select(&rest))?;
            Ok::<_, core_types::Error>((rest, scores))
        };
        let (members, outcomes) = rayon::join(
            || fit(&everything),
            || {
                sets.par_iter()
                    .with_max_len(1)
                    .map(|rows| score_rest(rows))
                    .collect::<Vec<_>>()
            },
        );
        let mut held_out = HeldOut::new();
        for (rows, outcome) in sets.into_iter().zip(outcomes) {
            match outcome {
                Ok(scored) => drop(held_out.insert(rows, scored)),
                Err(error) if needed.contains(rows) => return Err(error.into()),
                // An inner set can be too small for the projection; the others then calibrate.
                Err(_) => {}
            }
        }

        let priors = |rows: &[usize]| {
            blend::priors(&blend::counts(&data.targets_of(rows), data.classes.len()))
        };
        let blend = |trials: &[Trial], priors: &[f64]| {
            let (rows, scores) = collect(trials, &held_out);
            Blend::fit(&scores, &data.targets_of(&rows), priors)
        };
        let mut out_of_fold = vec![Vec::new(); everything.len()];
        for (trial, inner) in outer.iter().zip(&inner) {
            let priors = priors(&trial.train);
            let (rows, scores) = collect(std::slice::from_ref(trial), &held_out);
            let probabilities = blend(inner, &priors).probabilities(&scores, &priors)?;
            rows.into_iter()
                .zip(probabilities)
                .for_each(|(row, p)| out_of_fold[row] = p);
        }
        let priors = priors(&everything);
        let model = Self {
            classes: data.classes.clone(),
            members: members?,
            blend: blend(&outer, &priors),
            priors,
        };
        Ok((model, out_of_fold))
    }

    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    pub fn probabilities(&self, features: &[f32]) -> Result<Probabilities> {
        Ok(self
            .blend
            .probabilities(&self.members.scores(features)?, &self.priors)?)
    }
}

/// For each set of training rows: all the other rows, and their scores.
type HeldOut<'a> = HashMap<&'a [usize], (Vec<usize>, Scores)>;

/// The trials of a cross-validation within the training rows of `outer` that learn every class.
fn within(outer: &Trial, part_of: &[usize], data: &Labelled<'_>) -> Vec<Trial> {
    let parts: BTreeSet<usize> = outer.train.iter().map(|&row| part_of[row]).collect();
    let trial = |part: usize| {
        let (train, test) = outer.train.iter().partition(|&&row| part_of[row] != part);
        Trial { train, test }
    };
    let has_every_class = |trial: &Trial| {
        BTreeSet::from_iter(data.targets_of(&trial.train)).len() == data.classes.len()
    };
    parts
        .into_iter()
        .map(trial)
        .filter(has_every_class)
        .collect()
}

/// The test rows of `trials`, with their scores.
fn collect(trials: &[Trial], held_out: &HeldOut<'_>) -> (Vec<usize>, Scores) {
    let (mut rows, mut collected) = (Vec::new(), Scores::default());
    for trial in trials {
        let Some((scored, scores)) = held_out.get(&trial.train[..]) else {
            continue;
        };
        for &row in &trial.test {
            rows.push(row);
            collected.push_row(scores, scored.partition_point(|&other| other < row));
        }
    }
    (rows, collected)
}
