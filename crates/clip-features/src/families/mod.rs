//! The families of features, and the statistics that they share.
//!
//! Stored models depend on every number computed here. A family never changes: a better one gets a
//! new name, and a recipe lists those that a model uses.

pub mod envelope;
pub mod kernels;
pub mod modulation;
pub mod motifs;
pub mod order;
pub mod relations;
pub mod repetition;
pub mod rhythm;
pub mod sketch;
pub mod spectrogram;
pub mod table;
pub mod texture;
pub mod timbre;
pub mod tonality;
pub mod waveform;
