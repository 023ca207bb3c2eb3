//! How well stated probabilities match how often the prediction is right.

use crate::mode::first_largest;
use crate::{AsMatrix, Error, Float, Result, input};

/// The top-label expected calibration error of rows of probabilities.
///
/// `actual` holds each row's true column. A row predicts its most probable column (the first, in
/// a tie) with that probability as its confidence; see [`confidence_calibration_error`].
///
/// # Errors
/// If the input is empty, the lengths differ, a class is not a column, a probability is outside
/// 0 to 1, or `bins` is not from 1 to a million.
#[doc(alias = "ece")]
pub fn expected_calibration_error<T: Float>(
    probabilities: &dyn AsMatrix<T>,
    actual: &[usize],
    bins: usize,
) -> Result<f64> {
    let probabilities = &probabilities.dense()?;
    let probabilities = probabilities.as_matrix();
    input::scored_rows(probabilities, actual)?;
    let mut confidences = Vec::with_capacity(actual.len());
    let mut correct = Vec::with_capacity(actual.len());
    for (row, &class) in probabilities.row_iter().zip(actual) {
        for &probability in &row {
            input::probability(probability)?;
        }
        let best = first_largest(row);
        confidences.push(row[best]);
        correct.push(best == class);
    }
    confidence_calibration_error(&confidences, &correct, bins)
}

/// The expected calibration error, from each prediction's confidence and whether it was right.
///
/// Predictions go into `bins` bins of equal width, each closed at its upper edge. The result is
/// the gap between a bin's accuracy and its mean confidence, averaged by the bins' sizes.
///
/// ```
/// // Right half the time, but 75% sure.
/// assert_eq!(measures::confidence_calibration_error(&[0.75, 0.75], &[true, false], 10)?, 0.25);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the input is empty, the lengths differ, a confidence is outside 0 to 1, or `bins` is not
/// from 1 to a million.
pub fn confidence_calibration_error<T: Float>(
    confidences: &[T],
    correct: &[bool],
    bins: usize,
) -> Result<f64> {
    input::paired(confidences.len(), correct.len())?;
    if !(1..=1_000_000).contains(&bins) {
        return Err(Error::invalid("the number of bins", bins, "1 to 1000000"));
    }
    // Edges in `T`, so that 0.3 lies on the edge 3/10 whichever way it was rounded.
    let edge = |bin| T::cast(bin as f64 / bins as f64);
    let inner_edges: Vec<T> = (1..bins).map(edge).collect();
    let mut gaps = vec![0.0; bins];
    for (&confidence, &correct) in confidences.iter().zip(correct) {
        let bin = inner_edges.partition_point(|&edge| edge < confidence);
        gaps[bin] += f64::from(correct) - input::probability(confidence)?;
    }
    Ok(gaps.into_iter().map(f64::abs).sum::<f64>() / correct.len() as f64)
}
