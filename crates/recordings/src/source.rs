//! What every format hands to the [`Reader`](crate::Reader).

use crate::Result;
use crate::warning::Warnings;

/// The number of frames that a source aims to give at once.
pub(crate) const BLOCK: usize = 8192;

pub(crate) trait Source: Send {
    /// Appends the next mono samples to `block`, which is empty. Appending none means the end.
    fn fill(&mut self, block: &mut Vec<f32>, warnings: &mut Warnings) -> Result<()>;

    /// Whether a sample can be NaN or infinite, which marks it as missing.
    fn may_have_gaps(&self) -> bool {
        true
    }
}

/// A file whose header has been read.
pub(crate) struct Opened {
    pub rate: f64,
    pub channels: usize,
    pub frames: Option<u64>,
    pub source: Box<dyn Source>,
}
