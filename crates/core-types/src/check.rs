//! The input checks that the model traits promise, for those who implement them.

use crate::{Error, Float, MatrixView, Result};

/// Checks that a count is the one expected. `what` is a plural: "columns", "labels".
///
/// # Errors
/// [`Error::Mismatch`] if it is not.
pub fn count(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found {
        return Ok(());
    }
    Err(Error::Mismatch {
        what,
        expected,
        found,
    })
}

/// Checks that a matrix holds no NaN and no infinity.
///
/// # Errors
/// [`Error::NotFinite`], for the first such value in reading order.
pub fn finite<T: Float>(what: &'static str, x: MatrixView<'_, T>) -> Result<()> {
    if all_finite(x) {
        return Ok(());
    }
    for row in 0..x.nrows() {
        for column in 0..x.ncols() {
            let value = x[(row, column)].as_f64();
            if !value.is_finite() {
                return Err(Error::NotFinite {
                    what,
                    row,
                    column,
                    value,
                });
            }
        }
    }
    Ok(())
}

/// Checks that a list holds no NaN and no infinity.
///
/// # Errors
/// [`Error::NotFinite`], for the first such value.
pub fn finite_values<T: Float>(what: &'static str, values: &[T]) -> Result<()> {
    finite(what, crate::rows(values, 1)?)
}

/// Checks rows to learn from: at least one row and column, and all finite.
///
/// # Errors
/// [`Error::Empty`] or [`Error::NotFinite`].
pub fn training_rows<T: Float>(x: MatrixView<'_, T>) -> Result<()> {
    if x.is_empty() {
        return Err(Error::Empty { what: "the input" });
    }
    finite("the input", x)
}

/// Checks rows to learn from as [`training_rows`] does, and that each has one of the `targets`.
///
/// # Errors
/// [`Error::Mismatch`], [`Error::Empty`] or [`Error::NotFinite`].
pub fn training_set<T: Float>(x: MatrixView<'_, T>, targets: usize) -> Result<()> {
    count("targets (one a row)", x.nrows(), targets)?;
    training_rows(x)
}

/// Checks rows given to a fitted model: `width` columns, all finite. No rows at all is fine.
///
/// # Errors
/// [`Error::Mismatch`] or [`Error::NotFinite`].
pub fn model_input<T: Float>(x: MatrixView<'_, T>, width: usize) -> Result<()> {
    count("columns", width, x.ncols())?;
    finite("the input", x)
}

/// Walks in memory order, since a large matrix read across its strides misses the cache.
fn all_finite<T: Float>(x: MatrixView<'_, T>) -> bool {
    let (height, width) = x.shape();
    let (row_stride, column_stride) = x.strides();
    let is_finite = |row, column| x[(row, column)].is_finite();
    if row_stride <= column_stride {
        (0..width).all(|column| (0..height).all(|row| is_finite(row, column)))
    } else {
        (0..height).all(|row| (0..width).all(|column| is_finite(row, column)))
    }
}
