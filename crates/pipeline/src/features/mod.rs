//! Clip features: one row of numbers for a recording of any length.
//!
//! Stored models depend on every number computed here. A family never changes: a better one gets a
//! new name, and a [`Recipe`] lists those that a model uses.

mod envelope;
mod extractor;
mod kernels;
mod layout;
mod modulation;
mod motifs;
mod order;
mod recipe;
mod relations;
mod repetition;
mod rhythm;
mod segment;
mod segments;
mod silence;
mod sketch;
mod spectrogram;
mod standardiser;
mod table;
mod texture;
mod timbre;
mod tonality;
mod waveform;

pub(crate) use extractor::Extracted;
pub use extractor::Extractor;
pub(crate) use layout::{Family, Layout};
pub(crate) use recipe::{LEAST_AUDIO_RATE, same_rate};
pub use recipe::{Recipe, Source};
pub(crate) use sketch::Mark;
pub(crate) use standardiser::Standardiser;
pub(crate) use waveform::{is_steady, mean_and_rms};

fn to_decibels(powers: &mut [f32]) {
    spectrop::Decibels::power().apply(powers);
}
