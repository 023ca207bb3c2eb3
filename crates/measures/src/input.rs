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
