//! Clip features: one row of numbers for a recording of any length.
//!
//! Stored models depend on every number computed here. A change to any of them needs a new
//! [`Recipe`](crate::Recipe) version, with this one kept beside it.

mod envelope;
mod extractor;
mod layout;
mod modulation;
mod order;
mod rhythm;
mod segment;
mod spectrogram;
mod table;
mod timbre;
mod tonality;

pub use extractor::Extractor;
pub(crate) use extractor::layout;
pub(crate) use layout::{Family, Layout};

pub(crate) fn check_samples(samples: &[f32]) -> core_types::Result<()> {
    // The fold has no branch, so it is vectorised; the search runs only to name a fault.
    if samples
        .iter()
        .fold(true, |finite, sample| finite & sample.is_finite())
    {
        return Ok(());
    }
    core_types::check::finite_values("the block of samples", samples)
}

/// Whether these are the features of a clip whose samples are all the same.
pub(crate) fn is_silent(features: &[f32]) -> bool {
    // The levels come first, and even an empty band lies above this if anything sounds.
    f64::from(features[0]) <= segment::SILENCE
}

fn to_decibels(powers: &mut [f32]) {
    spectrop::Decibels::power().apply(powers);
}
