//! The largest sizes that the crate accepts, so that a mistyped one is an error and not an
//! allocation of gigabytes.

use core_types::{Error, Result};

/// The longest frame, chunk or window, in samples.
pub const MAX_FRAME: usize = 1 << 20;

/// Checks that `size` is from 1 to `largest`.
pub(crate) fn check_size(what: &'static str, size: usize, largest: usize) -> Result<()> {
    if (1..=largest).contains(&size) {
        return Ok(());
    }
    Err(Error::invalid(what, size, format!("1 to {largest}")))
}
