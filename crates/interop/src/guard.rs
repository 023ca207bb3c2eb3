use std::panic::{AssertUnwindSafe, catch_unwind};

use core_types::{Error, Result};

/// Runs another library's code and turns its panic into an error.
pub(crate) fn guard<R>(library: &str, call: impl FnOnce() -> Result<R>) -> Result<R> {
    // Models are only ever lent immutably, so a panic leaves none half changed.
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|payload| {
        let message = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Error::foreign(format!("{library} panicked: {message}")))
    })
}
