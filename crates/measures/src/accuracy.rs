//! Measures of predicted labels against actual ones.

use std::hash::Hash;

use crate::confusion::Margins;
use crate::tally::{Numbering, Tally};
use crate::{Result, assignment, input};

/// The share of predictions that equal the actual label.
///
/// ```
/// assert_eq!(measures::accuracy(&["dog", "rain", "dog", "dog"], &["dog", "rain", "rain", "dog"])?, 0.75);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the lists are empty or differ in length.
pub fn accuracy<L: Eq>(predicted: &[L], actual: &[L]) -> Result<f64> {
    Ok(matches(predicted, actual)? as f64 / actual.len() as f64)
}

/// The share of predictions that differ from the actual label: 1 − [`accuracy`].
///
/// # Errors
/// If the lists are empty or differ in length.
pub fn error_rate<L: Eq>(predicted: &[L], actual: &[L]) -> Result<f64> {
    Ok((actual.len() - matches(predicted, actual)?) as f64 / actual.len() as f64)
}

/// The best [`accuracy`] over all one-to-one matchings of predicted labels to actual ones, as for
/// clusters, whose numbers mean nothing. The two lists may differ in type and in number of classes.
///
/// It solves an assignment problem, so thousands of classes are quick.
///
/// ```
/// let clusters = [7, 7, 2, 2];
/// assert_eq!(measures::accuracy_ignoring_labels(&clusters, &["dog", "dog", "rain", "dog"])?, 0.75);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the lists are empty or differ in length.
pub fn accuracy_ignoring_labels<P: Eq + Hash, A: Eq + Hash>(
    predicted: &[P],
    actual: &[A],
) -> Result<f64> {
    input::paired(predicted.len(), actual.len())?;
    let (mut rows, mut columns) = (Numbering::new(), Numbering::new());
    let pairs =
        (predicted.iter().zip(actual)).map(|(p, a)| (rows.number(p), columns.number(a), 1.0));
    Ok(assignment::best_total(pairs) / actual.len() as f64)
}

/// 1 − [`accuracy_ignoring_labels`].
///
/// # Errors
/// If the lists are empty or differ in length.
pub fn error_rate_ignoring_labels<P: Eq + Hash, A: Eq + Hash>(
    predicted: &[P],
    actual: &[A],
) -> Result<f64> {
    Ok(1.0 - accuracy_ignoring_labels(predicted, actual)?)
}

/// The mean recall of the classes in `actual`, so that a rare class counts as much as a common one.
///
/// # Errors
/// If the lists are empty or differ in length.
pub fn balanced_accuracy<L: Eq + Hash>(predicted: &[L], actual: &[L]) -> Result<f64> {
    // `actual` is not empty, so some class has a recall.
    Ok(margins(predicted, actual)?
        .balanced_accuracy()
        .unwrap_or_default())
}

/// Matthews' correlation coefficient, for any number of classes: 1 is perfect and 0 is chance.
///
/// It is `None` when either list holds one class only.
///
/// # Errors
/// If the lists are empty or differ in length.
#[doc(alias = "matthews_corrcoef")]
pub fn mcc<L: Eq + Hash>(predicted: &[L], actual: &[L]) -> Result<Option<f64>> {
    Ok(margins(predicted, actual)?.mcc())
}

fn matches<L: Eq>(predicted: &[L], actual: &[L]) -> Result<usize> {
    input::paired(predicted.len(), actual.len())?;
    Ok(predicted.iter().zip(actual).filter(|(p, a)| p == a).count())
}

fn margins<L: Eq + Hash>(predicted: &[L], actual: &[L]) -> Result<Margins> {
    input::paired(predicted.len(), actual.len())?;
    let tally = Tally::new(predicted, actual);
    Ok(Margins::new(tally.classes.len(), tally.cells))
}
