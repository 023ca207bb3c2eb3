//! What every format hands to the [`Recording`](crate::Recording).

use signals::{Channel, ReadOptions, Result};

use crate::input::Input;
use crate::warning::Warnings;

/// The number of frames that a source aims to give at once.
pub const BLOCK: usize = 8192;

/// The number of frames to give at once, which falls for very many channels.
pub fn block_frames(width: usize) -> usize {
    (8 * BLOCK / width).clamp(256, BLOCK)
}

pub trait Source: Send {
    /// Appends the next frames to `block`, which is empty. Appending none means the end.
    ///
    /// A frame holds the chosen channels in their order, or every channel if none was chosen.
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()>;

    /// For decoded audio, whose channels may change on the way: how many the last block came from.
    fn decoded_channels(&self) -> Option<usize> {
        None
    }

    /// Whether a sample can be NaN or infinite, which marks it as missing.
    fn may_have_gaps(&self) -> bool {
        true
    }
}

/// A file whose header has been read.
pub struct Opened {
    pub rate: f64,
    pub channels: usize,
    /// Empty for audio that is to be averaged.
    pub chosen: Vec<Channel>,
    pub frames: Option<u64>,
    pub source: Box<dyn Source>,
}

/// Reads the header of one format.
pub type Open = fn(Input, &ReadOptions, &mut Warnings) -> Result<Opened>;
