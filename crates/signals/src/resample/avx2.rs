//! Vectors in AVX2 registers. What the compiler makes of plain loops here is two to three times slower.
#![allow(unsafe_code, reason = "the instructions are chosen at run time")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::filter::LANES;
use super::processor::{Kernel, Vector};

/// Proof that this processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub fn run(self, kernel: impl Kernel) {
        // SAFETY: `detect` found the instructions.
        unsafe { with_avx2(kernel) }
    }
}

#[target_feature(enable = "avx2,fma")]
fn with_avx2(kernel: impl Kernel) {
    kernel.run::<Registers, 5>();
}

#[derive(Clone, Copy)]
struct Registers([__m256; 2]);

impl Vector for Registers {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: only `with_avx2` uses this type.
        Self([unsafe { _mm256_set1_ps(value) }; 2])
    }

    #[inline(always)]
    fn load(values: &[f32; LANES]) -> Self {
        // SAFETY: both are sixteen floats.
        Self(unsafe { transmute::<[f32; LANES], [__m256; 2]>(*values) })
    }

    #[inline(always)]
    fn store(self) -> [f32; LANES] {
        // SAFETY: both are sixteen floats.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn reversed(self) -> Self {
        // SAFETY: only `with_avx2` uses this type.
        unsafe {
            let order = _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0);
            Self([
                _mm256_permutevar8x32_ps(self.0[1], order),
                _mm256_permutevar8x32_ps(self.0[0], order),
            ])
        }
    }

    #[inline(always)]
    fn plus(self, Self(other): Self) -> Self {
        let [low, high] = self.0;
        // SAFETY: only `with_avx2` uses this type.
        Self(unsafe { [_mm256_add_ps(low, other[0]), _mm256_add_ps(high, other[1])] })
    }

    #[inline(always)]
    fn minus(self, Self(other): Self) -> Self {
        let [low, high] = self.0;
        // SAFETY: only `with_avx2` uses this type.
        Self(unsafe { [_mm256_sub_ps(low, other[0]), _mm256_sub_ps(high, other[1])] })
    }

    #[inline(always)]
    fn plus_product(self, Self(a): Self, Self(b): Self) -> Self {
        let [low, high] = self.0;
        // SAFETY: only `with_avx2` uses this type.
        Self(unsafe {
            [
                _mm256_fmadd_ps(a[0], b[0], low),
                _mm256_fmadd_ps(a[1], b[1], high),
            ]
        })
    }

    #[inline(always)]
    fn sum(self) -> f32 {
        // SAFETY: only `with_avx2` uses this type.
        unsafe {
            let eight = _mm256_add_ps(self.0[0], self.0[1]);
            let four = _mm_add_ps(
                _mm256_castps256_ps128(eight),
                _mm256_extractf128_ps::<1>(eight),
            );
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }
}
