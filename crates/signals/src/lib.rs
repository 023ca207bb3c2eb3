#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod channel;
mod error;
pub mod limits;
mod options;
mod resample;
mod setting;
mod signal;

// What the crates that read recordings share. It may change in any release.
#[doc(hidden)]
pub mod choice;
#[doc(hidden)]
pub mod mixing;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod wording;

pub use channel::Channel;
pub use error::{Error, ErrorKind, Result};
pub use options::ReadOptions;
pub use resample::Resampler;
#[doc(hidden)]
pub use setting::settings;
pub use setting::{Setting, Spelling};
pub use signal::Signal;
