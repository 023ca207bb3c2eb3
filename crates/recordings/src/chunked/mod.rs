//! Audio whose header states sizes that writers often get wrong: WAV, AIFF and AU.

pub(crate) mod aiff;
pub(crate) mod au;
mod chunks;
mod extent;
mod justification;
pub(crate) mod wav;
