//! The falling integer sequence behind logarithmic bands.

use core_types::{Error, Result};

use crate::limits::{MAX_FRAME, check_size};

/// The distinct roundings of `start`, `start · ratio`, `start · ratio²`, … down to 1.
///
/// The terms are multiplied unrounded, and halves round to even. The sequence always ends at 1.
///
/// ```
/// assert_eq!(spectrop::geometric_sequence(10, 0.7)?, [10, 7, 5, 3, 2, 1]);
/// # Ok::<(), spectrop::Error>(())
/// ```
///
/// # Errors
/// If `start` is 0 or above [`MAX_FRAME`], or `ratio` is not strictly between 0 and 1.
pub fn geometric_sequence(start: usize, ratio: f64) -> Result<Vec<usize>> {
    check_size("the start of the sequence", start, MAX_FRAME)?;
    if !(ratio > 0.0 && ratio < 1.0) {
        let expected = "a value above 0 and below 1";
        return Err(Error::invalid("the ratio", ratio, expected));
    }
    let mut terms = vec![start];
    let (mut cursor, mut last) = (start as f64, start);
    // Steps shorter than 1 miss no integer, and a ratio near 1 would take for ever to make them.
    while last > 1 && cursor * (1.0 - ratio) >= 1.0 {
        cursor *= ratio;
        let term = (cursor.round_ties_even() as usize).max(1);
        if term < last {
            terms.push(term);
            last = term;
        }
    }
    terms.extend((1..last).rev());
    Ok(terms)
}
