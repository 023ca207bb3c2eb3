//! The windowed real FFT: a [`Plan`] with the passes for its size and this processor.

use std::sync::Arc;

use super::{
    Level,
    lanes::{X4, X8, X16},
    passes,
    plan::{Aligned, Plan},
};

type Transform = unsafe fn(&Plan, *const f32, *mut f32, bool, *mut f32);

/// A plan, shared between clones, and the buffer that it works in.
#[derive(Clone)]
pub(crate) struct Fft {
    plan: Arc<Plan>,
    transform: Transform,
    work: Aligned,
}

impl Fft {
    /// A transform for frames as long as `window`, if that is a power of two from 32 to
    /// 16384.
    pub(crate) fn new(level: Level, window: &[f32]) -> Option<Self> {
        let size = window.len();
        // The widest vector for which the frame holds a square of complex rows.
        let (lanes, transform): (usize, Transform) = match (size, level.avx512) {
            (32, _) => (4, transform_x4::<8>),
            (64, _) => (4, transform_x4::<16>),
            (128, _) => (8, transform_x8::<16>),
            (256, _) => (8, transform_x8::<32>),
            (512, false) => (8, transform_x8::<64>),
            (1024, false) => (8, transform_x8::<128>),
            (2048, false) => (8, transform_x8::<256>),
            (4096, false) => (8, transform_x8::<512>),
            (8192, false) => (8, transform_x8::<1024>),
            (16384, false) => (8, transform_x8::<2048>),
            (512, true) => (16, transform_x16::<32>),
            (1024, true) => (16, transform_x16::<64>),
            (2048, true) => (16, transform_x16::<128>),
            (4096, true) => (16, transform_x16::<256>),
            (8192, true) => (16, transform_x16::<512>),
            (16384, true) => (16, transform_x16::<1024>),
            _ => return None,
        };
        Some(Self {
            plan: Arc::new(Plan::new(lanes, window)),
            transform,
            // The further row stays zero: it is read as the imaginary part of row 0.
            work: Aligned::new(vec![0.0; size + 16]),
        })
    }

    /// Fills `out`, which is whole spectra, with the power of the first frames of `span`, or with
    /// its square root.
    pub(crate) fn spectra(&mut self, span: &[f32], hop: usize, root: bool, out: &mut [f32]) {
        let (plan, work) = (&*self.plan, self.work.as_mut_ptr());
        let (size, transform) = (plan.size, self.transform);
        let (mut start, mut rest) = (0_usize, out);
        while let Some((spectrum, later)) = rest.split_at_mut_checked(size / 2 + 1) {
            let frame = &span[start..][..size];
            // SAFETY: `new` chose `transform` by a `Level`, and made the plan and `work` for it.
            // The two slices have just been cut to size.
            unsafe { transform(plan, frame.as_ptr(), work, root, spectrum.as_mut_ptr()) };
            (start, rest) = (start.saturating_add(hop), later);
        }
    }
}

macro_rules! transform {
    ($name:ident, $vector:ty, $lanes:literal, $features:literal) => {
        /// # Safety
        /// As [`passes::transform`].
        #[target_feature(enable = $features)]
        unsafe fn $name<const ROWS: usize>(
            plan: &Plan,
            frame: *const f32,
            work: *mut f32,
            root: bool,
            out: *mut f32,
        ) {
            // SAFETY: the caller's promise.
            unsafe {
                passes::transform::<$vector, $lanes, ROWS>(plan, frame, work.cast(), root, out);
            }
        }
    };
}

transform!(transform_x4, X4, 4, "avx2,fma");
transform!(transform_x8, X8, 8, "avx2,fma");
transform!(transform_x16, X16, 16, "avx512f,avx2,fma");
