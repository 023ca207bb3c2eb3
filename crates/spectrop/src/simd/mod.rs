//! The tuned `f32` kernels, chosen at run time.
//!
//! Each has a plain twin where it is called, which serves `f64` and other processors.

use std::any::Any;

use core_types::Float;

#[cfg(not(target_arch = "x86_64"))]
mod absent;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use absent::{Fft, Level, PackedSums};
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Fft, Level, PackedSums};

/// The same slice, if `T` is `f32`. The test costs nothing once compiled.
pub(crate) fn as_f32<T: Float>(values: &[T]) -> Option<&[f32]> {
    let same: fn(&[f32]) -> &[f32] = |values| values;
    let same = (&same as &dyn Any).downcast_ref::<fn(&[T]) -> &[f32]>()?;
    Some(same(values))
}

/// As [`as_f32`], for a mutable slice.
pub(crate) fn as_f32_mut<T: Float>(values: &mut [T]) -> Option<&mut [f32]> {
    let same: fn(&mut [f32]) -> &mut [f32] = |values| values;
    let same = (&same as &dyn Any).downcast_ref::<fn(&mut [T]) -> &mut [f32]>()?;
    Some(same(values))
}
