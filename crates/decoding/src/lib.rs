#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod format;
mod recording;

// For the decoders. It may change in any release.
#[doc(hidden)]
pub mod endings;
#[doc(hidden)]
pub mod gaps;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod loss;
#[doc(hidden)]
pub mod pcm;
#[doc(hidden)]
pub mod signature;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod warning;

pub use format::Format;
pub use recording::Recording;
pub use warning::{Warning, WarningKind};
