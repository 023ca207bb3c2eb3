#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod chunked;
mod compressed;
pub mod limits;
mod pcm;

// For `recordings`. It may change in any release.
#[doc(hidden)]
pub mod sniff;

use std::path::Path;

use decoding::input::Input;

#[doc(hidden)]
pub use chunked::notes::WavNotes;
pub use decoding::{Format, Recording, Warning, WarningKind};
pub use signals::{Channel, Error, ErrorKind, ReadOptions, Result};
#[doc(hidden)]
pub use {chunked::is_chunk_name, chunked::wav::stream_spec, pcm::Spec};

/// Opens an audio file, whose format is told from its content and never from its name.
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
