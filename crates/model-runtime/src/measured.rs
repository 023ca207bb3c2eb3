//! All that a head is told of one clip.

use clip_features::internal::Extracted;

#[derive(Clone, Copy, Debug)]
pub struct Measured<'a> {
    pub features: &'a [f32],
    /// The share of a sensor's samples that sit at a rail.
    pub clipped_share: f32,
    /// The speed of the shaft, if it is known.
    pub rpm: Option<f64>,
}

impl<'a> From<&'a Extracted> for Measured<'a> {
    fn from(clip: &'a Extracted) -> Self {
        Self {
            features: &clip.features,
            clipped_share: clip.clipped_share,
            rpm: None,
        }
    }
}
