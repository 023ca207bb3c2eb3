//! From a stream of samples to a row: resampling, cutting into segments, and averaging their features.

mod analyser;
mod detailed;
mod extractor;
mod rails;
mod resamplers;
mod segments;
mod silence;

pub use detailed::DetailedExtractor;
pub use extractor::{Extractor, check_frames};
pub use resamplers::Resamplers;
pub use segments::{Augment, Extracted};
