//! Measures of predicted labels against actual ones.

use std::hash::Hash;

use crate::confusion::Margins;
use crate::tally::Tally;
use crate::{Result, input};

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
