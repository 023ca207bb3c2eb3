//! Checks on the parts of a model that is being deserialised.

use core_types::{Error, Result, check};

pub(super) fn require(holds: bool, what: &'static str, expected: &str) -> Result<()> {
    if holds {
        return Ok(());
    }
    Err(Error::invalid(what, "not valid", expected))
}

pub(super) fn positive(what: &'static str, count: usize) -> Result<()> {
    if count == 0 {
        return Err(Error::invalid(what, count, "at least 1"));
    }
    Ok(())
}

/// Checks that `values` are finite and fill a table of the given shape.
pub(super) fn values(
    what: &'static str,
    values: &[f64],
    height: usize,
    width: usize,
) -> Result<()> {
    check::count(what, height.saturating_mul(width), values.len())?;
    check::finite_values(what, values)
}

pub(super) fn classes<L: Ord>(classes: &[L], count: usize) -> Result<()> {
    check::count("classes", count, classes.len())?;
    let rising = classes.is_sorted_by(|a, b| a < b);
    require(rising, "the list of classes", "distinct classes in order")
}
