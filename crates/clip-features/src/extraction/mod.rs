//! From a stream of samples to a row: resampling, cutting into segments, and averaging their features.

mod analyser;
mod extractor;
mod resamplers;
mod segments;
mod silence;
mod training;

pub use extractor::{Extractor, check_frames};
pub use resamplers::Resamplers;
pub use segments::{Augment, Extracted};
pub use training::TrainingExtractor;
