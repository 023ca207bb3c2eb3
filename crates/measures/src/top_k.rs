//! Accuracy of predictions that give every class a probability or a score.

use std::hash::Hash;

use core_types::check;

use crate::mode::finite_entries;
use crate::tally::Numbering;
use crate::{AsMatrix, Error, Float, Result, assignment, input};

/// The share of rows whose actual column is among their `k` highest scores.
///
/// With `k` = 1 it is the plain accuracy. A tie for the last place counts as the chance of winning
/// it by lot, so a constant prediction scores what guessing does. For one observation, pass
/// [`row`](crate::row).
///
/// ```
/// use measures::{nalgebra::{self, dmatrix}, top_k_accuracy};
///
/// let probabilities = dmatrix![0.6, 0.3, 0.1; 0.5, 0.4, 0.1];
/// assert_eq!(top_k_accuracy(&probabilities, &[0, 1], 1)?, 0.5);
/// assert_eq!(top_k_accuracy(&probabilities, &[0, 1], 2)?, 1.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the input is empty, the lengths differ, a score is not finite, a class is not a column, or
/// `k` is 0.
pub fn top_k_accuracy<T: Float>(
    scores: &dyn AsMatrix<T>,
    actual: &[usize],
    k: usize,
) -> Result<f64> {
    let scores = &scores.dense()?;
    let scores = scores.as_matrix();
    input::scored_rows(scores, actual)?;
    check_k(k)?;
    let credits = (scores.row_iter().zip(actual))
        .map(|(row, &class)| credit(row[class], row.iter().copied(), k));
    Ok(credits.sum::<f64>() / actual.len() as f64)
}

/// 1 − [`top_k_accuracy`].
///
/// # Errors
/// As [`top_k_accuracy`].
pub fn top_k_error_rate<T: Float>(
    scores: &dyn AsMatrix<T>,
    actual: &[usize],
    k: usize,
) -> Result<f64> {
    Ok(1.0 - top_k_accuracy(scores, actual, k)?)
}

/// The best [`top_k_accuracy`] over all one-to-one matchings of columns to actual labels, as for
/// the memberships of a soft clustering.
///
/// # Errors
/// If the input is empty, the lengths differ, a score is not finite, or `k` is 0.
pub fn top_k_accuracy_ignoring_labels<T: Float, L: Eq + Hash>(
    scores: &dyn AsMatrix<T>,
    actual: &[L],
    k: usize,
) -> Result<f64> {
    let scores = &scores.dense()?;
    let scores = scores.as_matrix();
    input::paired(scores.nrows(), actual.len())?;
    input::non_empty("a row of scores", scores.ncols())?;
    check::finite("the prediction", scores)?;
    check_k(k)?;
    let mut classes = Numbering::new();
    let gains = scores.row_iter().zip(actual).flat_map(|(row, label)| {
        let class = classes.number(label);
        let mut ranked: Vec<T> = row.iter().copied().collect();
        let falling = |a: &T, b: &T| b.as_f64().total_cmp(&a.as_f64());
        let last = *ranked
            .select_nth_unstable_by(k.min(row.len()) - 1, falling)
            .1;
        let last_credit = credit(last, row.iter().copied(), k);
        let placed = (0..row.len()).filter(move |&column| row[column] >= last);
        placed.map(move |column| {
            (
                class,
                column,
                if row[column] > last { 1.0 } else { last_credit },
            )
        })
    });
    Ok(assignment::best_total(gains) / actual.len() as f64)
}

/// [`top_k_accuracy`] of predictions that are maps from label to score: a `HashMap`, a `BTreeMap`
/// or an `ArithmeDict`. A label that its map lacks is a miss.
///
/// ```
/// use std::collections::HashMap;
///
/// let predicted = [HashMap::from([("dog", 0.7), ("rain", 0.3)])];
/// assert_eq!(measures::top_k_accuracy_of_maps(&predicted, &["dog"], 1)?, 1.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the input or a map is empty, the lengths differ, a score is not finite, or `k` is 0.
pub fn top_k_accuracy_of_maps<'a, M, L: Eq + 'a, T: Float>(
    predicted: &'a [M],
    actual: &[L],
    k: usize,
) -> Result<f64>
where
    &'a M: IntoIterator<Item = (&'a L, &'a T)>,
{
    input::paired(predicted.len(), actual.len())?;
    check_k(k)?;
    let mut total = 0.0;
    for (row, (map, label)) in predicted.iter().zip(actual).enumerate() {
        let entries = finite_entries(map, row)?;
        if let Some(&(_, own)) = entries.iter().find(|&&(key, _)| key == label) {
            total += credit(own, entries.iter().map(|&(_, score)| score), k);
        }
    }
    Ok(total / actual.len() as f64)
}

/// 1 − [`top_k_accuracy_of_maps`].
///
/// # Errors
/// As [`top_k_accuracy_of_maps`].
pub fn top_k_error_rate_of_maps<'a, M, L: Eq + 'a, T: Float>(
    predicted: &'a [M],
    actual: &[L],
    k: usize,
) -> Result<f64>
where
    &'a M: IntoIterator<Item = (&'a L, &'a T)>,
{
    Ok(1.0 - top_k_accuracy_of_maps(predicted, actual, k)?)
}

/// The chance that `own`, which is one of `scores`, is among the `k` highest when ties go by lot.
fn credit<T: Float>(own: T, scores: impl Iterator<Item = T>, k: usize) -> f64 {
    let (mut higher, mut tied) = (0, 0);
    for score in scores {
        higher += usize::from(score > own);
        tied += usize::from(score == own);
    }
    k.saturating_sub(higher).min(tied) as f64 / tied as f64
}

fn check_k(k: usize) -> Result<()> {
    match k {
        0 => Err(Error::invalid("k", 0, "at least 1")),
        _ => Ok(()),
    }
}
