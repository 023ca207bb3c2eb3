//! Replacing bad samples, in a stream that must not stop.

use decoding::WarningKind;
use decoding::warning::Warnings;

pub(super) struct Mender {
    last: Vec<f32>,
    mended: u64,
}

impl Mender {
    pub fn new(width: usize) -> Self {
        Self {
            last: vec![0.0; width],
            mended: 0,
        }
    }

    /// `first` is the number of the first of the `frames`.
    pub fn mend(&mut self, frames: &mut [f32], first: u64, warnings: &mut Warnings) {
        for (number, frame) in (first..).zip(frames.chunks_mut(self.last.len())) {
            for (sample, last) in frame.iter_mut().zip(&mut self.last) {
                if sample.is_finite() {
                    *last = *sample;
                    continue;
                }
                (*sample, self.mended) = (*last, self.mended + 1);
                if is_round(self.mended) {
                    let message = format!(
                        "sample {number} is NaN or infinite, and the one before took its place ({} so far)",
                        self.mended
                    );
                    warnings.add(WarningKind::Interpolated, message);
                }
            }
        }
    }
}

/// Whether `count` is 1, 10, 100 and so on: an endless fault gets ever fewer warnings.
pub(super) fn is_round(count: u64) -> bool {
    count == 10_u64.pow(count.ilog10())
}
