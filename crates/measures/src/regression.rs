//! How far numbers lie from what they should be.

use core_types::check;

use crate::sums::Pair;
use crate::{Float, Result, input};

/// Half the sum of the squared errors, `½ Σ (predictedᵢ − actualᵢ)²`.
///
/// # Errors
/// If the lists are empty, differ in length or are not finite, or the sum overflows.
pub fn squared_cost<T: Float>(predicted: &[T], actual: &[T]) -> Result<f64> {
    Ok(Pair::of_predictions(predicted, actual)?.squared_distance()? / 2.0)
}

/// The mean squared error.
///
/// ```
/// assert_eq!(measures::mse(&[1.0, 5.0], &[2.0, 2.0])?, 5.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`squared_cost`].
#[doc(alias = "mean_squared_error")]
pub fn mse<T: Float>(predicted: &[T], actual: &[T]) -> Result<f64> {
    Ok(Pair::of_predictions(predicted, actual)?.squared_distance()? / actual.len() as f64)
}

/// The root of the mean squared error, in the units of the values.
///
/// ```
/// assert_eq!(measures::rmse(&[1.0, 9.0], &[2.0, 2.0])?, 5.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`squared_cost`].
#[doc(alias = "root_mean_squared_error")]
pub fn rmse<T: Float>(predicted: &[T], actual: &[T]) -> Result<f64> {
    mse(predicted, actual).map(f64::sqrt)
}

/// The mean size of the errors.
///
/// ```
/// assert_eq!(measures::mean_absolute_error(&[2.5, 0.0, 2.0, 8.0], &[3.0, -0.5, 2.0, 7.0])?, 0.5);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`squared_cost`].
#[doc(alias = "mae")]
pub fn mean_absolute_error<T: Float>(predicted: &[T], actual: &[T]) -> Result<f64> {
    Ok(Pair::of_predictions(predicted, actual)?.sum(|a, b| (a - b).abs())? / actual.len() as f64)
}

/// The coefficient of determination, `1 − mse / variance(actual)`: 1 is perfect, and 0 is as good
/// as predicting the mean. It is `None` when the actual values are all the same.
///
/// # Errors
/// As [`squared_cost`].
#[doc(alias = "r2")]
pub fn r_squared<T: Float>(predicted: &[T], actual: &[T]) -> Result<Option<f64>> {
    let (error, spread) = (mse(predicted, actual)?, variance(actual)?);
    (spread > 0.0)
        .then(|| input::no_overflow(1.0 - error / spread))
        .transpose()
}

/// The population variance: the mean squared deviation from the mean.
///
/// # Errors
/// If `values` is empty or not finite, or the sum overflows.
pub fn variance<T: Float>(values: &[T]) -> Result<f64> {
    let pair = Pair::of_vectors(values, values)?;
    let count = values.len() as f64;
    // Measured from the first value, a constant list has a variance of exactly 0.
    let origin = values[0].as_f64();
    let mean = pair.unchecked_sum(|value, _| value - origin) / count;
    let squares = pair.unchecked_sum(|value, _| (value - origin - mean).powi(2));
    if !squares.is_finite() {
        check::finite_values("the input", values)?;
    }
    input::no_overflow(squares / count)
}
