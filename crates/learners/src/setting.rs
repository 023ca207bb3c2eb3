//! Range checks of settings, with uniform messages.

use core_types::{Error, Result};

pub(crate) fn at_least_one(what: &'static str, value: usize) -> Result<()> {
    require(value >= 1, what, value, "at least 1")
}

pub(crate) fn positive(what: &'static str, value: f64) -> Result<()> {
    let holds = value.is_finite() && value > 0.0;
    require(holds, what, value, "a finite number above 0")
}

pub(crate) fn non_negative(what: &'static str, value: f64) -> Result<()> {
    let holds = value.is_finite() && value >= 0.0;
    require(holds, what, value, "a finite number from 0 up")
}

pub(crate) fn require(
    holds: bool,
    what: &'static str,
    found: impl std::fmt::Display,
    expected: impl std::fmt::Display,
) -> Result<()> {
    match holds {
        true => Ok(()),
        false => Err(Error::invalid(what, found, expected)),
    }
}
