//! The checks that the measures share.

use core_types::{MatrixView, check};

use crate::{Error, Float, Result};

/// Checks that there is one prediction for each actual value, and at least one.
pub(crate) fn paired(predicted: usize, actual: usize) -> Result<()> {
    check::count("predictions (one an actual value)", actual, predicted)?;
    non_empty("the input", actual)
}

pub(crate) fn non_empty(what: &'static str, length: usize) -> Result<()> {
    match length {
        0 => Err(Error::Empty { what }),
        _ => Ok(()),
    }
}

/// Checks finite scores, one row an observation, and each row's actual column.
pub(crate) fn scored_rows<T: Float>(scores: MatrixView<'_, T>, actual: &[usize]) -> Result<()> {
    paired(scores.nrows(), actual.len())?;
    check::finite("the prediction", scores)?;
    match actual.iter().find(|&&class| class >= scores.ncols()) {
        Some(class) => {
            let expected = format!("a column number below {}", scores.ncols());
            Err(Error::invalid("an actual class", class, expected))
        }
        None => Ok(()),
    }
}

/// The value as a probability. A sum of `f32` shares may pass 1 by rounding, which is forgiven.
pub(crate) fn probability<T: Float>(value: T) -> Result<f64> {
    if (0.0..=1.0 + 1e-6).contains(&value.as_f64()) {
        return Ok(value.as_f64().min(1.0));
    }
    Err(Error::invalid(
        "a probability",
        value,
        "a value from 0 to 1",
    ))
}

/// Checks that two matrices have one shape, which is not empty, and hold finite values.
pub(crate) fn matching<T: Float>(
    (first_name, first): (&'static str, MatrixView<'_, T>),
    (second_name, second): (&'static str, MatrixView<'_, T>),
) -> Result<()> {
    check::count("rows", second.nrows(), first.nrows())?;
    check::count("columns", second.ncols(), first.ncols())?;
    non_empty("the input", first.len())?;
    check::finite(first_name, first)?;
    check::finite(second_name, second)
}

/// Passes on a finite result. The inputs are known to be finite, so any other has overflowed.
pub(crate) fn no_overflow(result: f64) -> Result<f64> {
    if result.is_finite() {
        return Ok(result);
    }
    Err(Error::Numerical("the result overflows".into()))
}
