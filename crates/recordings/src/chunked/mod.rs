//! Audio whose header states sizes that writers often get wrong: WAV, AIFF, AU and CAF.

pub(crate) mod aiff;
pub(crate) mod au;
pub(crate) mod caf;
mod chunks;
mod extent;
mod justification;
pub(crate) mod wav;
