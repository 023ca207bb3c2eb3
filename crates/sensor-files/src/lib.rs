#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod arrays;
pub mod limits;
mod precision;
mod rate;
mod table;

// For `recordings`. It may change in any release.
#[doc(hidden)]
pub mod sniff;
#[doc(hidden)]
pub mod text;

use std::path::Path;

use decoding::input::Input;

pub use decoding::{Format, Recording, Warning, WarningKind};
pub use signals::{Channel, Error, ErrorKind, ReadOptions, Result};
#[doc(hidden)]
pub use {
    rate::stated as stated_rate,
    table::{Stopwatch, first_stamp, holds_signal},
};

/// Opens a file of sensor data, whose format is told from its content and never from its name.
///
/// # Errors
///
/// The file is missing, empty, malformed, of another format or past a [limit](limits), or `options`
/// does not fit its channels or its rate.
pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Recording> {
    let path = path.as_ref();
    Recording::open(path, Input::open(path), sniff::identify, options)
}

/// Opens the bytes of a file, with the same results as from that file. Messages call them `name`.
///
/// # Errors
///
/// As for [`open`].
pub fn from_bytes(
    name: impl AsRef<Path>,
    bytes: impl Into<Vec<u8>>,
    options: &ReadOptions,
) -> Result<Recording> {
    let input = Input::of_bytes(bytes.into());
    Recording::open(name.as_ref(), input, sniff::identify, options)
}
