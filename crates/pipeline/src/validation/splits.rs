//! Which fold tests each example, such that nothing related to it is learned from.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::{fmt, hash::Hash};

use clip_features::{Error, Result, internal::Remedy};
use rayon::prelude::*;
use sampling::KFold;

use crate::examples::{Examples, UnionFind};

const FOLDS: usize = 5;

/// What decided the folds of a cross-validation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SplitBy {
    /// The manifest's `fold` column.
    Fold,
    /// The manifest's `group` column: each group is in one fold.
    Group,
    /// Each recording is in one fold, and each class is spread evenly.
    Recording,
    /// Stretches of the only recording. An anomaly detector falls back on this.
    Time,
    /// The speed of the shaft: a detector is tested at speeds that it has not learned.
    Speed,
}

impl fmt::Display for SplitBy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fold => "fold",
            Self::Group => "group",
            Self::Recording => "recording",
            Self::Time => "time",
            Self::Speed => "speed",
        })
    }
}

/// The fold of each example. There are at least two folds, and none is empty.
pub(crate) struct Splits {
    pub by: SplitBy,
    pub fold: Vec<usize>,
    pub count: usize,
}

impl Splits {
    /// Folds in which every class is always among the examples learned from. Where near copies make
    /// that impossible, they are taken for distinct recordings.
    pub fn for_classes(examples: &mut Examples, seed: u64) -> Result<Self> {
        let refusal = match Self::with_every_class(examples, seed) {
            Err(refusal) if examples.forget_near_copies() => refusal,
            outcome => return outcome,
        };
        let splits = Self::with_every_class(examples, seed)?;
        log::warn!(
            "so many recordings are near copies of each other that they cannot be kept in one fold, which flatters the result ({refusal})"
        );
        Ok(splits)
    }

    /// Folds that keep each group whole, or else each recording, whatever their targets.
    pub fn of_groups(examples: &Examples, seed: u64) -> Result<Self> {
        Self::stratified(examples, &vec![(); examples.len()], seed)
    }

    fn stratified(examples: &Examples, labels: &[impl Eq + Hash], seed: u64) -> Result<Self> {
        let entry = &examples.as_slice()[0].entry;

        let splits = match (entry.fold(), entry.group()) {
            (Some(_), _) => Self::given(examples),
            (None, Some(_)) => Self::spread(SplitBy::Group, labels, &groups(examples), seed)?,
            (None, None) => Self::spread(SplitBy::Recording, labels, &recordings(examples), seed)?,
        };
        if splits.count < 2 {
            let by = splits.by;
            return Err(Error::Unsuitable(format!(
                "all the recordings are in one {by}, so none can be held out; cross-validation needs at least two"
            )));
        }
        Ok(splits)
    }

    fn with_every_class(examples: &mut Examples, seed: u64) -> Result<Self> {
        let labels = &examples.labels()?;
        let is_annotated = examples.as_slice()[0].entry.annotations().is_some();
        let splits = Self::stratified(examples, labels, seed)?;
        let mut folds_of = BTreeMap::<&str, BTreeSet<usize>>::new();
        for (label, &fold) in labels.iter().zip(&splits.fold) {
            folds_of.entry(label).or_default().insert(fold);
        }
        let classes = folds_of.len();
        folds_of.retain(|_, folds| folds.len() < 2);
        // Annotations list whatever was heard, so a rare label is no reason to stop.
        if is_annotated && !folds_of.is_empty() && classes >= folds_of.len() + 2 {
            let (rare, by) = (Vec::from_iter(folds_of.into_keys()), splits.by);
            log::warn!(
                "the labels {rare:?} were left out: each is in too few recordings to split by {by}"
            );
            examples.retain(|label| label.is_some_and(|label| !rare.contains(&label)));
            return Self::with_every_class(examples, seed);
        }
        if let Some(class) = folds_of.keys().next() {
            return Err(too_small(class, folds_of.len() - 1, splits.by));
        }
        let sizes = units_by_label(labels, &Vec::from_iter(0..labels.len()));
        if let Some((size, class)) = sizes.into_iter().map(|(class, size)| (size, class)).min()
            && size < FOLDS
        {
            log::warn!("class {class:?} has only {size} examples, so its score says little");
        }
        Ok(splits)
    }

    /// Folds of normal examples, by the first rule that gives at least two.
    pub fn for_normals(examples: &Examples, seed: u64) -> Result<Self> {
        let entry = &examples.as_slice()[0].entry;
        let alike = vec![(); examples.len()];
        let mut tried = Vec::new();
        if entry.fold().is_some() {
            tried.push(Self::given(examples));
        }
        if entry.group().is_some() {
            tried.push(Self::spread(
                SplitBy::Group,
                &alike,
                &groups(examples),
                seed,
            )?);
        }
        tried.push(Self::in_order(examples));
        if let Some(splits) = tried.into_iter().find(|splits| splits.count >= 2) {
            return Ok(splits);
        }
        let windows = (examples.len() / examples.recordings()).max(1);
        let fold = (0..examples.len()).map(|index| index % windows * FOLDS / windows);
        let splits = Self::new(SplitBy::Time, fold.collect());
        if splits.count < 2 {
            return Err(Remedy::Window.after(format!("the {} recordings are copies of one clip, which differ at most in gain, trimming or encoding, so they cannot show how normal clips vary",
                examples.recordings()
            )));
        }
        log::warn!(
            "there is one normal recording, so its own stretches were held out: other recordings may raise more false alarms"
        );
        Ok(splits)
    }

    /// Runs of neighbouring speeds, from the number of each example's. It takes three speeds to
    /// hold one out and still learn a trend.
    pub fn by_speed(steps: Vec<usize>) -> Option<Self> {
        let count = steps.iter().max()? + 1;
        let folds = steps.iter().map(|step| step * count.min(FOLDS) / count);
        (count >= 3).then(|| Self::new(SplitBy::Speed, folds.collect()))
    }

    /// The examples outside `fold` and those in it.
    pub fn train_and_test(&self, fold: usize) -> (Vec<usize>, Vec<usize>) {
        (0..self.fold.len()).partition(|&row| self.fold[row] != fold)
    }

    /// One result for each example, in order. `score(train, test)` gives those of one fold's
    /// `test` examples, and the folds run in parallel.
    pub fn out_of_fold<R: Send>(
        &self,
        score: impl Fn(&[usize], &[usize]) -> Result<Vec<R>> + Sync,
    ) -> Result<Vec<R>> {
        let score_fold = |fold| {
            let (train, test) = self.train_and_test(fold);
            let results = score(&train, &test)?;
            Ok(test.into_iter().zip(results))
        };
        let folds: Vec<_> = (0..self.count)
            .into_par_iter()
            .map(score_fold)
            .collect::<Result<_>>()?;
        let by_row: BTreeMap<usize, R> = folds.into_iter().flatten().collect();
        Ok(by_row.into_values().collect())
    }

    /// A second division, for cross-validation within each training set. Where it can, it is the
    /// first again: the model that leaves out two folds then serves both of them.
    pub fn inner(
        &self,
        examples: &Examples,
        labels: &[impl Eq + Hash],
        seed: u64,
    ) -> Result<Vec<usize>> {
        if self.count > 2 {
            return Ok(self.fold.iter().map(|fold| fold % FOLDS).collect());
        }
        let groups = groups(examples);
        let has_three_groups = |fold| {
            let (_, test) = self.train_and_test(fold);
            BTreeSet::from_iter(test.iter().map(|&row| groups[row])).len() >= 3
        };
        let units = if (0..2).all(has_three_groups) {
            groups
        } else {
            recordings(examples)
        };
        let strata: Vec<_> = labels.iter().zip(&self.fold).collect();
        spread(&strata, &units, 3, seed)
    }

    pub fn new(by: SplitBy, fold: Vec<usize>) -> Self {
        let fold = numbered(fold);
        let count = fold.iter().max().map_or(0, |last| last + 1);
        Self { by, fold, count }
    }

    /// With more folds than any class has units, each test class would be the rarest in training.
    fn spread(by: SplitBy, labels: &[impl Eq + Hash], units: &[usize], seed: u64) -> Result<Self> {
        let most = units_by_label(labels, units)
            .into_values()
            .max()
            .unwrap_or(0);
        Ok(Self::new(
            by,
            spread(labels, units, most.clamp(2, FOLDS), seed)?,
        ))
    }

    /// Runs of recordings that follow each other in a folder. Neighbours in time are much alike, so
    /// with some learned and some tested, later recordings would raise more alarms than measured.
    fn in_order(examples: &Examples) -> Self {
        let mut by_folder = BTreeMap::<_, Vec<usize>>::new();
        for original in BTreeSet::from_iter(recordings(examples)) {
            let folder = examples.recorded[original].entry.path().parent();
            by_folder.entry(folder).or_default().push(original);
        }
        let (mut runs, few): (Vec<_>, Vec<_>) = by_folder
            .into_values()
            .partition(|run| run.len() >= 2 * FOLDS);
        runs.push(few.concat());
        let mut fold_of = HashMap::new();
        for run in runs {
            let places = run.iter().enumerate();
            fold_of.extend(places.map(|(place, &original)| (original, place * FOLDS / run.len())));
        }
        let folds = recordings(examples)
            .into_iter()
            .map(|original| fold_of[&original]);
        Self::new(SplitBy::Recording, folds.collect())
    }

    /// The manifest's folds, except that copies of a recording join the fold of the first.
    fn given(examples: &Examples) -> Self {
        let all = examples.as_slice();
        let mut fold_of_group = HashMap::new();
        let divided = all.iter().find_map(|example| {
            let (group, fold) = (example.entry.group()?, example.entry.fold());
            (*fold_of_group.entry(group).or_insert(fold) != fold).then_some(group)
        });
        if let Some(group) = divided {
            log::warn!(
                "group {group:?} is in more than one fold, which can flatter the result; without the fold column, groups stay whole"
            );
        }
        let firsts = recordings(examples).into_iter();
        let names = firsts.map(|original| examples.recorded[original].entry.fold());
        Self::new(SplitBy::Fold, numbered(names))
    }
}

/// Up to `folds` folds that keep each unit whole and spread each label.
pub(crate) fn spread<U: Eq + Hash>(
    labels: &[impl Eq + Hash],
    units: &[U],
    folds: usize,
    seed: u64,
) -> Result<Vec<usize>> {
    let folds = folds.min(numbered(units).into_iter().max().map_or(0, |last| last + 1));
    let mut fold_of = vec![0; units.len()];
    if folds >= 2 {
        let splits = KFold::new(folds)
            .seed(seed)
            .stratified_grouped(labels, units)?;
        for (fold, split) in splits.iter().enumerate() {
            split.test().iter().for_each(|&row| fold_of[row] = fold);
        }
    }
    Ok(fold_of)
}

/// How many units have each label.
fn units_by_label<'a, L: Eq + Hash>(labels: &'a [L], units: &[usize]) -> HashMap<&'a L, usize> {
    let mut counts = HashMap::new();
    for (label, _) in labels.iter().zip(units).collect::<HashSet<_>>() {
        *counts.entry(label).or_default() += 1;
    }
    counts
}

/// For each example, the number of its recording, or of the first of which that is a copy.
fn recordings(examples: &Examples) -> Vec<usize> {
    let all = examples.as_slice().iter();
    all.map(|example| examples.recorded[example.recording].original)
        .collect()
}

/// For each example, a number that it shares with its group, or else with its recording.
pub(crate) fn groups_or_recordings(examples: &Examples) -> Vec<usize> {
    match examples.as_slice()[0].entry.group() {
        Some(_) => groups(examples),
        None => recordings(examples),
    }
}

/// A number for each example that its group shares. Groups with a recording in common are one.
fn groups(examples: &Examples) -> Vec<usize> {
    let all = examples.as_slice();
    let group_of = numbered(all.iter().map(|example| example.entry.group()));
    let (mut joined, mut first_group) = (UnionFind::apart(all.len()), HashMap::new());
    for (original, &group) in recordings(examples).into_iter().zip(&group_of) {
        joined.union(group, *first_group.entry(original).or_insert(group));
    }
    group_of.iter().map(|&group| joined.find(group)).collect()
}

/// Numbers the distinct values from 0, in the order they first appear.
pub(crate) fn numbered<V: Eq + Hash>(values: impl IntoIterator<Item = V>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    values.into_iter().map(number).collect()
}

fn too_small(class: &str, others: usize, by: SplitBy) -> Error {
    let others = match others {
        0 => String::new(),
        count => format!(" (like {count} more)"),
    };
    let cause = match by {
        SplitBy::Fold | SplitBy::Group | SplitBy::Speed => {
            format!("all its recordings are in one {by}")
        }
        SplitBy::Recording | SplitBy::Time => "it has only one distinct recording".into(),
    };
    Error::Unsuitable(format!(
        "class {class:?}{others} is too small to split: {cause}, and cross-validation needs at least two"
    ))
}
