//! What turns the frames of a clip into a row of features.

use crate::error::Result;
use crate::layout::Layout;

/// Turns one clip after another into a row of features. [`Extractor`](crate::Extractor) is one.
///
/// ```
/// use clip_features::{Block, FeatureSource, Layout, Result, Windows};
///
/// struct Peak(f32);
///
/// impl FeatureSource for Peak {
///     type Row = [f32; 1];
///
///     fn layout(&self) -> Layout {
///         Layout::new([Block::new("peak", [0], [String::new()])])
///     }
///     fn channels(&self) -> usize {
///         1
///     }
///     fn push(&mut self, frames: &[f32]) -> Result<()> {
///         self.0 = frames.iter().fold(self.0, |peak, sample| peak.max(sample.abs()));
///         Ok(())
///     }
///     fn finish(&mut self) -> Result<[f32; 1]> {
///         Ok([std::mem::take(&mut self.0)])
///     }
/// }
///
/// let clips = Windows::new(2.0, 1.0, 1.0)?.push(&[0.1, -0.5, 0.2, 0.3], &mut Peak(0.0))?;
/// assert_eq!([clips[0].features, clips[1].features], [[0.5], [0.3]]);
/// # Ok::<(), clip_features::Error>(())
/// ```
pub trait FeatureSource {
    /// A clip's features, and whatever else the source finds out about it.
    type Row: AsRef<[f32]>;

    /// What each column of a row describes.
    fn layout(&self) -> Layout;

    /// The values in a frame, at least one.
    fn channels(&self) -> usize;

    /// Takes the next whole frames of the clip. How they are cut into blocks must change nothing.
    ///
    /// # Errors
    /// If the source cannot take these frames.
    fn push(&mut self, frames: &[f32]) -> Result<()>;

    /// Gives the clip's row, and is then ready for another clip.
    ///
    /// # Errors
    /// If no frame was pushed.
    fn finish(&mut self) -> Result<Self::Row>;
}
