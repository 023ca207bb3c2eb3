//! Audio whose header states sizes that writers often get wrong: WAV, AIFF, AU and CAF.

pub(crate) mod aiff;
pub(crate) mod au;
pub(crate) mod caf;
mod chunks;
mod extent;
mod justification;
pub mod notes;
mod triggered;
pub(crate) mod wav;

/// Whether these four bytes are trusted to start a chunk.
pub fn is_chunk_name(bytes: &[u8]) -> bool {
    chunks::KNOWN.iter().any(|known| bytes == *known)
}
