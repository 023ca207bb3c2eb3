#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// Each module imports only those above it.
mod error;

mod layout;

mod feature_source;

mod family;

mod source;

mod recipe;

mod families;

#[allow(missing_docs, reason = "what is not documented is in `internal`")]
mod extraction;

#[allow(missing_docs, reason = "what is not documented is in `internal`")]
mod stream;

pub use error::{Error, Result};
pub use extraction::Extractor;
pub use feature_source::FeatureSource;
pub use layout::{Block, Layout};
pub use recipe::Recipe;
pub use source::Source;
pub use stream::{Clip, Windows};

/// What `model-runtime` and `pipeline` need besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::Remedy;
    pub use crate::extraction::{Augment, DetailedExtractor, Extracted, Resamplers, check_frames};
    pub use crate::families::sketch::Mark;
    pub use crate::families::waveform::{is_steady, mean_and_rms};
    pub use crate::family::Family;
    pub use crate::recipe::{LEAST_AUDIO_RATE, same_rate};
    pub use crate::stream::{History, Spans};
}
