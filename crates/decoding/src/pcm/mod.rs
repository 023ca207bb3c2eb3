//! Samples stored one after another at a fixed width, as in WAV, AIFF, NumPy and MATLAB files.

mod encoding;
mod frames;

pub use encoding::Encoding;
pub use frames::{Frames, Layout};
