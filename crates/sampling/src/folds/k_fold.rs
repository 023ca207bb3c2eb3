use std::hash::Hash;

use core_types::check;

use serde::{Deserialize, Serialize};

use super::grouped::Groups;
use crate::numbering::Numbering;
use crate::{Error, FIXED_SEED, Folds, Generator, Result, shuffle};

/// Settings for k-fold cross-validation: each observation is tested once in each repeat, and no
/// fold is empty.
///
/// The default is 5 folds, once, shuffled with [`FIXED_SEED`].
///
/// ```
/// let labels = [3, 3, -1, -1, 2, 2];
/// let folds = sampling::KFold::new(3).repeats(2).seed(7).stratified(&labels)?;
/// assert_eq!(folds.len(), 6);
/// assert!(folds.iter().all(|split| split.test().len() == 2));
/// # Ok::<(), sampling::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct KFold {
    folds: usize,
    repeats: usize,
    shuffle: bool,
    seed: u64,
}

impl Default for KFold {
    fn default() -> Self {
        Self::new(5)
    }
}

impl KFold {
    /// Settings for `folds` folds.
    pub fn new(folds: usize) -> Self {
        Self {
            folds,
            repeats: 1,
            shuffle: true,
            seed: FIXED_SEED,
        }
    }

    /// How many times to divide the data, each time with a new shuffle.
    pub fn repeats(self, repeats: usize) -> Self {
        Self { repeats, ..self }
    }

    /// Whether to shuffle. If not, a plain fold is a run of neighbours, and a stratified fold is
    /// such a run from each class.
    pub fn shuffle(self, shuffle: bool) -> Self {
        Self { shuffle, ..self }
    }

    /// The seed of the shuffles.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Folds over `observations` observations, whose sizes differ by at most one.
    ///
    /// # Errors
    /// If there are fewer than 2 folds, more folds than observations, no repeats, or several
    /// repeats without shuffling.
    pub fn split(&self, observations: usize) -> Result<Folds> {
        self.deal(&Numbering::constant(observations))
    }

    /// Folds whose sizes, and whose counts of each label, differ by at most one.
    ///
    /// A class with fewer members than there are folds is missing from some test sets.
    ///
    /// # Errors
    /// As [`KFold::split`].
    pub fn stratified<L: Eq + Hash>(&self, labels: &[L]) -> Result<Folds> {
        self.deal(&Numbering::new(labels))
    }

    /// Folds that keep each group whole, with sizes as even as a greedy packing makes them.
    ///
    /// # Errors
    /// As [`KFold::split`], and if there are more folds than groups.
    pub fn grouped<G: Eq + Hash>(&self, groups: &[G]) -> Result<Folds> {
        self.pack(&Numbering::constant(groups.len()), &Numbering::new(groups))
    }

    /// Folds that keep each group whole and spread each label as evenly as a greedy packing can.
    ///
    /// The time grows with observations × folds.
    ///
    /// # Errors
    /// As [`KFold::grouped`], and if `labels` and `groups` differ in length.
    pub fn stratified_grouped<L: Eq + Hash, G: Eq + Hash>(
        &self,
        labels: &[L],
        groups: &[G],
    ) -> Result<Folds> {
        check::count("groups (one a label)", labels.len(), groups.len())?;
        self.pack(&Numbering::new(labels), &Numbering::new(groups))
    }

    /// Deals the classes round the folds like cards, each starting where the last one stopped.
    fn deal(&self, labels: &Numbering) -> Result<Folds> {
        let observations = labels.numbers.len();
        self.check(observations, "observations")?;
        let classes = labels.members();
        let assign = |repeat| {
            let mut rng = Generator::for_task(self.seed, repeat);
            let mut assignment = vec![0; observations];
            let mut turns = (0..self.folds).cycle();
            for members in &classes {
                let mut folds: Vec<usize> = turns.by_ref().take(members.len()).collect();
                if self.shuffle {
                    shuffle(&mut folds, &mut rng);
                } else {
                    folds.sort_unstable();
                }
                for (&member, fold) in members.iter().zip(folds) {
                    assignment[member] = fold;
                }
            }
            assignment
        };
        let repeats = (0..self.repeats).map(assign).collect();
        Ok(Folds::assigned(observations, self.folds, repeats))
    }

    fn pack(&self, labels: &Numbering, groups: &Numbering) -> Result<Folds> {
        self.check(groups.distinct, "groups")?;
        let contents = Groups::new(labels, groups);
        let assign = |repeat| {
            let mut rng = Generator::for_task(self.seed, repeat);
            let mut order: Vec<usize> = (0..groups.distinct).collect();
            if self.shuffle {
                shuffle(&mut order, &mut rng);
            }
            let mut bulk = contents.bulk();
            // Groups that all differ in size would be packed the same way in every repeat.
            if repeat > 0 {
                bulk.iter_mut()
                    .for_each(|b| *b *= 1.0 + 3.0 * rng.uniform());
            }
            order.sort_by(|&a, &b| bulk[b].total_cmp(&bulk[a]));
            let fold_of = contents.pack(&order, self.folds);
            groups.numbers.iter().map(|&group| fold_of[group]).collect()
        };
        let repeats = (0..self.repeats).map(assign).collect();
        Ok(Folds::assigned(groups.numbers.len(), self.folds, repeats))
    }

    fn check(&self, available: usize, units: &str) -> Result<()> {
        let (folds, repeats) = ("the number of folds", "the number of repeats");
        if available == 0 {
            Err(Error::Empty { what: "the data" })
        } else if self.folds < 2 {
            Err(Error::invalid(folds, self.folds, "at least 2"))
        } else if self.folds > available {
            let expected = format!("at most the number of {units}, {available}");
            Err(Error::invalid(folds, self.folds, expected))
        } else if self.repeats == 0 {
            Err(Error::invalid(repeats, 0, "at least 1"))
        } else if self.repeats > 1 && !self.shuffle {
            let expected = "1, since without shuffling every repeat is the same";
            Err(Error::invalid(repeats, self.repeats, expected))
        } else {
            Ok(())
        }
    }
}
