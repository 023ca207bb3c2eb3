//! Cross-validation within a cross-validation, for models that are calibrated on held-out examples.

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use clip_features::Result;

use super::queue::in_turn;
use super::splits::Splits;
use crate::reading::{DataOptions, Stage};

/// Examples by number, each with what a fit that had not learned it made of it.
pub(crate) type Assessed<L> = Vec<(usize, <L as Learner>::Assessment)>;

/// Training in two steps: a fit, and then its calibration on held-out examples. Every list of
/// `rows` holds the numbers of examples, rising.
pub(crate) trait Learner: Sync {
    type Fit: Send + Sync;
    type Assessment: Send + Sync;
    type Model;

    fn fit(&self, rows: &[usize]) -> Result<Self::Fit>;

    /// Those of `rows` to learn in a fit that only serves to calibrate; `None` if they are too few.
    fn for_calibration(&self, rows: &[usize]) -> Option<Vec<usize>>;

    fn assess(&self, fit: &Self::Fit, rows: &[usize]) -> Result<Vec<Self::Assessment>>;

    fn calibrate(
        &self,
        fit: Self::Fit,
        learned: &[usize],
        held_out: &[&(usize, Self::Assessment)],
    ) -> Result<Self::Model>;
}

/// The rows that one fit learns from, and the rows that it scores.
struct Trial {
    train: Vec<usize>,
    test: Vec<usize>,
}

/// Fits on everything, and gives what `examine` finds in the model for each fold.
///
/// A fold's model is calibrated by a cross-validation within the other folds, whose parts are in
/// `part_of`. Nothing at all is learned from the examples that it is tested on.
pub(crate) fn nested<L: Learner, R: Send>(
    learner: &L,
    splits: &Splits,
    part_of: &[usize],
    options: &DataOptions,
    examine: impl Fn(usize, L::Model) -> Result<R> + Sync,
) -> Result<(L::Model, Vec<R>)> {
    let outer: Vec<Trial> = (0..splits.count)
        .map(|fold| splits.train_and_test(fold))
        .map(|(train, test)| Trial { train, test })
        .collect();
    let inner = Vec::from_iter(outer.iter().map(|trial| within(trial, part_of)));
    // The fit that leaves out two folds serves both of them.
    let sets = BTreeSet::from_iter(inner.iter().flatten().map(|trial| &trial.train[..]));
    let usable = |set| Some((set, learner.for_calibration(set)?));
    let sets = Vec::from_iter(sets.into_iter().filter_map(usable));

    let everything = Vec::from_iter(0..part_of.len());
    let step = options.start(Stage::Fitting, sets.len() + outer.len() + 1);
    let fit = |rows: &[usize]| {
        let fit = learner.fit(rows);
        step();
        fit
    };
    let assess_rest = |fit: &L::Fit, set: &[usize]| -> Result<Assessed<L>> {
        let is_new = |row: &usize| set.binary_search(row).is_err();
        let rest = Vec::from_iter(everything.iter().copied().filter(is_new));
        let assessments = learner.assess(fit, &rest)?;
        Ok(rest.into_iter().zip(assessments).collect())
    };
    let try_set = |turn: usize| assess_rest(&fit(&sets[turn].1)?, sets[turn].0);
    let (mut by_set, mut failures) = (HashMap::new(), Vec::new());
    for ((set, _), outcome) in sets.iter().zip(in_turn(sets.len(), try_set)) {
        match outcome {
            Ok(assessed) => drop(by_set.insert(*set, assessed)),
            Err(error) => failures.push(error),
        }
    }

    let try_fold = |fold: usize| {
        let (trial, inner) = (&outer[fold], &inner[fold]);
        let fit = fit(&trial.train)?;
        let held_out = assess_rest(&fit, &trial.train)?;
        let within = inner.iter().flat_map(|trial| {
            let rest = by_set.get(&trial.train[..]).into_iter().flatten();
            rest.filter(|(row, _)| trial.test.binary_search(row).is_ok())
        });
        let model = learner.calibrate(fit, &trial.train, &Vec::from_iter(within))?;
        Ok((held_out, examine(fold, model)?))
    };
    // The longest fit starts first, so that the threads end together.
    let whole = OnceLock::new();
    let folds = in_turn(1 + outer.len(), |turn| match turn {
        0 => {
            whole.get_or_init(|| fit(&everything));
            None
        }
        _ => Some(try_fold(turn - 1)),
    });
    let (held_out, findings): (Vec<Assessed<L>>, Vec<R>) =
        folds.into_iter().flatten().collect::<Result<_>>()?;
    let whole = whole.into_inner().expect("the first turn fits it")?;
    // A smaller set can fail where the folds do not, as it can be too small for a projection.
    if let Some(cause) = failures.first() {
        log::warn!(
            "{} of the {} fits that calibrate the folds' models failed, so the held-out figures rest on less: {cause}",
            failures.len(),
            sets.len()
        );
    }
    let held_out = Vec::from_iter(held_out.iter().flatten());
    Ok((learner.calibrate(whole, &everything, &held_out)?, findings))
}

/// The trials of a cross-validation within the training rows of `outer`.
fn within(outer: &Trial, part_of: &[usize]) -> Vec<Trial> {
    let parts: BTreeSet<usize> = outer.train.iter().map(|&row| part_of[row]).collect();
    let trial = |part: usize| {
        let (train, test) = outer.train.iter().partition(|&&row| part_of[row] != part);
        Trial { train, test }
    };
    parts.into_iter().map(trial).collect()
}
