use std::hash::Hash;

use core_types::check;

use crate::numbering::Numbering;
use crate::observations::non_empty;
use crate::{Error, Observations, Result, Rng, shuffle};

/// The same number of observations of each label: `max_per_label`, or as many as the rarest label
/// has. They are the first of each label, and come label by label in order of first appearance.
///
/// ```
/// let keys = ["good/1", "bad/1", "good/2", "good/3", "bad/2"];
/// let labels = keys.iter().map(|key| key.split('/').next());
/// let sample = sampling::balanced_sample(&keys, labels, 7)?;
/// assert_eq!(sample, ["good/1", "good/2", "bad/1", "bad/2"]);
/// # Ok::<(), sampling::Error>(())
/// ```
///
/// # Errors
/// If `data` is empty, there is not one label an observation, or `max_per_label` is 0.
pub fn balanced_sample<D: Observations + ?Sized>(
    data: &D,
    labels: impl IntoIterator<Item: Eq + Hash>,
    max_per_label: usize,
) -> Result<D::Subset> {
    let labels = Numbering::new(labels);
    Ok(data.subset(&pick(non_empty(data)?, &labels, max_per_label, |_| ())?))
}

/// As [`balanced_sample`], but each label's observations are drawn at random, without replacement.
///
/// # Errors
/// As [`balanced_sample`].
pub fn random_balanced_sample<D: Observations + ?Sized>(
    data: &D,
    labels: impl IntoIterator<Item: Eq + Hash>,
    max_per_label: usize,
    rng: &mut (impl Rng + ?Sized),
) -> Result<D::Subset> {
    let labels = Numbering::new(labels);
    let reorder = |members: &mut [usize]| shuffle(members, rng);
    Ok(data.subset(&pick(non_empty(data)?, &labels, max_per_label, reorder)?))
}

fn pick(
    observations: usize,
    labels: &Numbering,
    max_per_label: usize,
    mut reorder: impl FnMut(&mut [usize]),
) -> Result<Vec<usize>> {
    check::count("labels", observations, labels.numbers.len())?;
    if max_per_label == 0 {
        return Err(Error::invalid("the size for each label", 0, "at least 1"));
    }
    let classes = labels.members();
    let size = classes.iter().map(Vec::len).fold(max_per_label, usize::min);
    let first = |mut members: Vec<usize>| {
        reorder(&mut members);
        members.into_iter().take(size)
    };
    Ok(classes.into_iter().flat_map(first).collect())
}
