//! Losses of predicted probabilities.

use core_types::check;

use crate::{AsMatrix, Error, Float, Result, input};

/// One confident mistake would otherwise make a whole mean infinite.
const LEAST_PROBABILITY: f64 = 1e-15;

/// The cross-entropy of two distributions in nats, `−Σ actualᵢ · ln predictedᵢ`.
///
/// A predicted probability below 10⁻¹⁵ counts as 10⁻¹⁵, so the result is finite.
///
/// ```
/// assert_eq!(measures::cross_entropy(&[0.5, 0.25, 0.25], &[1.0, 0.0, 0.0])?, 2.0_f64.ln());
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the lists are empty or differ in length, or a probability is outside 0 to 1.
pub fn cross_entropy<T: Float>(predicted: &[T], actual: &[T]) -> Result<f64> {
    weighted_sum(predicted, actual, std::iter::repeat(1.0))
}

/// [`cross_entropy`] with each class's term multiplied by its weight.
///
/// # Errors
/// As [`cross_entropy`], and if the weights are not one a class, or are negative, not finite or all 0.
pub fn weighted_cross_entropy<T: Float>(
    predicted: &[T],
    actual: &[T],
    weights: &[T],
) -> Result<f64> {
    input::paired(predicted.len(), actual.len())?;
    check::count("weights", actual.len(), weights.len())?;
    check::finite_values("the list of weights", weights)?;
    if let Some(weight) = weights.iter().find(|weight| weight.as_f64() < 0.0) {
        return Err(Error::invalid("a weight", weight, "0 or more"));
    }
    if weights.iter().all(|weight| weight.as_f64() == 0.0) {
        return Err(Error::invalid("every weight", 0, "at least one above 0"));
    }
    weighted_sum(
        predicted,
        actual,
        weights.iter().map(|weight| weight.as_f64()),
    )
}

/// The mean [`cross_entropy`] of rows of probabilities, given each row's actual column.
///
/// # Errors
/// If the input is empty, the lengths differ, a class is not a column, a probability is outside
/// 0 to 1, or a row does not sum to 1. Probabilities rounded to three decimals pass.
pub fn log_loss<T: Float>(probabilities: &dyn AsMatrix<T>, actual: &[usize]) -> Result<f64> {
    let probabilities = &probabilities.dense()?;
    let probabilities = probabilities.as_matrix();
    input::scored_rows(probabilities, actual)?;
    for &probability in &probabilities {
        input::probability(probability)?;
    }
    let mut total = 0.0;
    let rounding = (5e-4 * probabilities.ncols() as f64).min(0.02);
    for (row, &class) in actual.iter().enumerate() {
        let sum: f64 = (0..probabilities.ncols())
            .map(|column| probabilities[(row, column)].as_f64())
            .sum();
        if (sum - 1.0).abs() > rounding {
            let found = format!("{} in row {row}", T::cast(sum));
            return Err(Error::invalid("the sum of the probabilities", found, 1));
        }
        total += surprise(probabilities[(row, class)])?;
    }
    Ok(total / actual.len() as f64)
}

fn weighted_sum<T: Float>(
    predicted: &[T],
    actual: &[T],
    weights: impl Iterator<Item = f64>,
) -> Result<f64> {
    input::paired(predicted.len(), actual.len())?;
    let mut total = 0.0;
    for ((&predicted, &actual), weight) in predicted.iter().zip(actual).zip(weights) {
        total += weight * input::probability(actual)? * surprise(predicted)?;
    }
    input::no_overflow(total)
}

fn surprise<T: Float>(probability: T) -> Result<f64> {
    Ok(-input::probability(probability)?.max(LEAST_PROBABILITY).ln())
}
