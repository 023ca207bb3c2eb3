#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// The hidden items serve the command and the Python package, and are no stable API.
mod clips;
mod counts;
mod error;
mod examination;
#[doc(hidden)]
pub mod history;
pub mod html;
pub mod json;
#[doc(hidden)]
pub mod logging;
mod origin;
#[doc(hidden)]
pub mod picture;
mod provenance;
mod snippets;
pub mod summary;
#[doc(hidden)]
pub mod words;

pub use clips::save_clips;
pub use counts::{Count, Counts, Period};
pub use error::{Error, Result};
pub use examination::Examination;
pub use origin::Origin;
pub use pipeline;
pub use provenance::Provenance;
