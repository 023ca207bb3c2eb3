//! The default classifier, and its nested cross-validation.

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::blend::{self, Blend, Scores};
use super::members::Members;
use super::queue::in_turn;
use super::{Design, Labelled, Settings};
use crate::training::Splits;
use crate::unknown::{Signs, Unknown};
use crate::{Classification, DataOptions, Result, Stage};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    classes: Vec<String>,
    priors: Vec<f64>,
    members: Members,
    blend: Blend,
    #[serde(default)]
    unknown: Option<Unknown>,
}

/// The rows that one fit learns from, and the rows that it scores. Both are in rising order.
struct Trial {
    train: Vec<usize>,
    test: Vec<usize>,
}

/// Examples by number, with what members that had not learned them made of them.
type HeldOut = Vec<(usize, (Scores, Signs))>;

impl Batch {
    /// Fits on everything, and gives what `examine` finds in the model for each fold.
    ///
    /// The blend of a fold's model, and its limit for unknown sounds, come from a cross-validation
    /// within the other folds. Nothing at all is learned from the examples that it is tested on.
    pub fn train<R: Send>(
        data: &Labelled<'_>,
        splits: &Splits,
        settings: &Settings<'_>,
        options: &DataOptions,
        examine: impl Fn(usize, Self) -> Result<R> + Sync,
    ) -> Result<(Self, Vec<R>)> {
        let design = Design::new(&data.examples.recipe)?;
        let part_of = splits.inner(data.examples, &data.labels, settings.seed)?;
        let outer: Vec<Trial> = (0..splits.count)
            .map(|fold| splits.train_and_test(fold))
            .map(|(train, test)| Trial { train, test })
            .collect();
        let inner: Vec<Vec<Trial>> = outer
            .iter()
            .map(|trial| within(trial, &part_of, data))
            .collect();
        // The model that leaves out two folds serves both of them.
        let sets = BTreeSet::from_iter(inner.iter().flatten().map(|trial| &trial.train[..]));
        let sets = Vec::from_iter(sets);

        let everything: Vec<usize> = (0..data.targets.len()).collect();
        let step = options.start(Stage::Fitting, sets.len() + outer.len() + 1);
        let fit = |rows: &[usize]| {
            let (features, targets) = data.lessons(rows, &data.targets);
            let members = Members::fit(features, &targets, &design, settings.chain, settings.seed);
            step();
            members
        };
        let assess_rest = |members: &Members, learned: &[usize]| -> Result<HeldOut> {
            let is_new = |row: &usize| learned.binary_search(row).is_err();
            let rest: Vec<usize> = everything.iter().copied().filter(is_new).collect();
            let assessed = members.assess(&data.examples.select(&rest))?;
            Ok(rest.into_iter().zip(assessed).collect())
        };
        // An inner set can be too small for the projection; the others then calibrate.
        let try_set = |set: usize| {
            let rows = sets[set];
            Some((rows, assess_rest(&fit(rows).ok()?, rows).ok()?))
        };
        let by_set: HashMap<&[usize], HeldOut> =
            in_turn(sets.len(), try_set).into_iter().flatten().collect();

        let try_fold = |fold: usize| {
            let (trial, inner) = (&outer[fold], &inner[fold]);
            let members = fit(&trial.train)?;
            let held_out = assess_rest(&members, &trial.train)?;
            let within = inner.iter().flat_map(|trial| {
                let rest = by_set.get(&trial.train[..]).into_iter().flatten();
                rest.filter(|(row, _)| trial.test.binary_search(row).is_ok())
            });
            let model = Self::assemble(members, &trial.train, within, data, settings);
            Ok((held_out, examine(fold, model)?))
        };
        // The longest fit starts first, so that the threads end together.
        let members = OnceLock::new();
        let folds = in_turn(1 + outer.len(), |turn| match turn {
            0 => {
                members.get_or_init(|| fit(&everything));
                None
            }
            _ => Some(try_fold(turn - 1)),
        });
        let (held_out, findings): (Vec<HeldOut>, Vec<R>) =
            folds.into_iter().flatten().collect::<Result<_>>()?;
        let members = members.into_inner().expect("the first turn fits them")?;
        let held_out = held_out.iter().flatten();
        let model = Self::assemble(members, &everything, held_out, data, settings);
        Ok((model, findings))
    }

    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    pub fn classify(&self, features: &[f32]) -> Result<Vec<Classification>> {
        let answer = |(scores, signs): (Scores, Signs)| {
            let probabilities = self.blend.probabilities(&scores, &self.priors)?;
            let unknown = self.unknown.as_ref().is_some_and(|u| u.refuses(&signs));
            Ok(Classification::new(&self.classes, probabilities, unknown)?)
        };
        self.members
            .assess(features)?
            .into_iter()
            .map(answer)
            .collect()
    }

    fn assemble<'a>(
        members: Members,
        learned: &[usize],
        held_out: impl Iterator<Item = &'a (usize, (Scores, Signs))>,
        data: &Labelled<'_>,
        settings: &Settings<'_>,
    ) -> Self {
        let priors = blend::priors(&blend::counts(
            &data.targets_of(learned),
            data.classes.len(),
        ));
        let (targets, (scores, signs)): (Vec<usize>, (Vec<&Scores>, Vec<Signs>)) = held_out
            .map(|(row, (scores, signs))| (data.targets[*row], (scores, *signs)))
            .unzip();
        let blend = Blend::fit(&scores, &targets, &priors, settings.manner.balance);
        Self {
            classes: data.classes.clone(),
            blend: blend.unwrap_or_else(|| Blend::cautious(members.linear_count(), true)),
            unknown: Some(Unknown::fit(&signs, settings.manner.unknown_rate)),
            members,
            priors,
        }
    }
}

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
