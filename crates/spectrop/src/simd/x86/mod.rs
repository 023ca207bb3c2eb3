//! Kernels for AVX2 with FMA, and for AVX-512.
//!
//! `unsafe` is needed to call instructions that the build does not assume, and to load vectors
//! without a bounds check in inner loops. A [`Level`] is the proof that the instructions exist.
#![allow(unsafe_code)]

/// Repeats `$body` for each `$index` below the constant `$count`, which is at most 16.
///
/// Arrays of vectors stay in registers only if every index is a constant, and the optimiser does
/// not unroll loops this large by itself.
macro_rules! unroll {
    ($index:ident < $count:expr => $body:expr) => {
        unroll!(@each $index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (@each $index:ident, $count:expr, $body:expr, $($value:literal)*) => {{$(
        if const { ($value as usize) < $count } {
            let $index: usize = std::convert::identity($value);
            $body;
        }
    )*}};
}

mod butterflies;
mod elementwise;
mod fft;
mod lanes;
mod passes;
mod plan;
mod sums;
#[cfg(test)]
mod tests;

pub(crate) use fft::Fft;
pub(crate) use sums::PackedSums;

/// Instructions that this processor is known to have: always AVX2 and FMA, perhaps AVX-512.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    avx512: bool,
}

impl Level {
    #[inline]
    pub(crate) fn best() -> Option<Self> {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let avx512 = is_x86_feature_detected!("avx512f");
        avx2.then_some(Self { avx512 })
    }
}
