//! Plans of the general Fourier transform.

use std::{any::Any, sync::Arc};

use core_types::Float;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// `realfft`'s planner for `f32`, compiled once in this crate.
///
/// The generic planner brings every algorithm into each crate that names it, which takes longer
/// to compile than most crates do.
pub struct FftPlanner(RealFftPlanner<f32>);

impl FftPlanner {
    /// A planner that has made no plans yet.
    #[inline(never)]
    pub fn new() -> Self {
        Self(RealFftPlanner::new())
    }

    /// The transform of `size` samples. Plans share their tables.
    #[inline(never)]
    pub fn plan_fft_forward(&mut self, size: usize) -> Arc<dyn RealToComplex<f32>> {
        self.0.plan_fft_forward(size)
    }

    /// The transform back to `size` samples, without scaling.
    #[inline(never)]
    pub fn plan_fft_inverse(&mut self, size: usize) -> Arc<dyn ComplexToReal<f32>> {
        self.0.plan_fft_inverse(size)
    }
}

impl Default for FftPlanner {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) fn forward<T: Float>(size: usize) -> Arc<dyn RealToComplex<T>> {
    // A constant condition, so that the other branch is not compiled for `f32`.
    if const { size_of::<T>() == size_of::<f32>() } {
        let plan: &dyn Any = &FftPlanner::new().plan_fft_forward(size);
        Arc::clone(plan.downcast_ref().expect("the only float of this size"))
    } else {
        RealFftPlanner::new().plan_fft_forward(size)
    }
}
