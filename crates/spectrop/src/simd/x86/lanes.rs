//! Vectors of 4, 8 and 16 `f32` lanes behind one trait, so that each kernel is written once.

use std::{
    arch::x86_64::*,
    ops::{Add, Mul, Neg, Sub},
};

/// A vector of `f32`. Only making one is unsafe: a value proves that its instructions exist.
///
/// Callers must be `#[inline(always)]` up to a function with the right `#[target_feature]`, and
/// must not use closures, or the instructions become function calls.
pub(super) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// # Safety
    /// The processor has this vector's instructions.
    unsafe fn splat(value: f32) -> Self;

    /// # Safety
    /// As [`Lanes::splat`], and a whole vector can be read at `from`.
    unsafe fn load(from: *const f32) -> Self;

    /// # Safety
    /// A whole vector can be written at `to`.
    unsafe fn store(self, to: *mut f32);

    /// `self · factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    fn sqrt(self) -> Self;

    /// A vector of the same kind with `value` in every lane.
    #[inline(always)]
    fn filled(self, value: f32) -> Self {
        // SAFETY: `self` proves the instructions.
        unsafe { Self::splat(value) }
    }
}

/// The operations that cross the lanes of a vector of `L`.
pub(super) trait Shuffle<const L: usize>: Lanes {
    fn reversed(self) -> Self;

    fn transposed(rows: [Self; L]) -> [Self; L];
}

macro_rules! vector {
    ($name:ident($raw:ty): $splat:ident, $load:ident, $store:ident, $fma:ident, $sqrt:ident,
     $($operator:ident::$method:ident = $instruction:ident),*) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name($raw);

        impl Lanes for $name {
            #[inline(always)]
            unsafe fn splat(value: f32) -> Self {
                // SAFETY: the caller's promise.
                Self(unsafe { $splat(value) })
            }

            #[inline(always)]
            unsafe fn load(from: *const f32) -> Self {
                // SAFETY: the caller's promise.
                Self(unsafe { $load(from) })
            }

            #[inline(always)]
            unsafe fn store(self, to: *mut f32) {
                // SAFETY: the caller's promise, and `self` proves the instructions.
                unsafe { $store(to, self.0) }
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                // SAFETY: `self` proves the instructions.
                Self(unsafe { $fma(self.0, factor.0, term.0) })
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                // SAFETY: `self` proves the instructions.
                Self(unsafe { $sqrt(self.0) })
            }
        }

        $(impl $operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: `self` proves the instructions.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        })*

        impl Neg for $name {
            type Output = Self;

            /// The compiler knows this form as a negation, and folds it into `mul_add`.
            #[inline(always)]
            fn neg(self) -> Self {
                self.filled(-0.0) - self
            }
        }
    };
}

vector!(X4(__m128): _mm_set1_ps, _mm_loadu_ps, _mm_storeu_ps, _mm_fmadd_ps, _mm_sqrt_ps,
    Add::add = _mm_add_ps, Sub::sub = _mm_sub_ps, Mul::mul = _mm_mul_ps);
vector!(X8(__m256): _mm256_set1_ps, _mm256_loadu_ps, _mm256_storeu_ps, _mm256_fmadd_ps,
    _mm256_sqrt_ps, Add::add = _mm256_add_ps, Sub::sub = _mm256_sub_ps, Mul::mul = _mm256_mul_ps);
vector!(X16(__m512): _mm512_set1_ps, _mm512_loadu_ps, _mm512_storeu_ps, _mm512_fmadd_ps,
    _mm512_sqrt_ps, Add::add = _mm512_add_ps, Sub::sub = _mm512_sub_ps, Mul::mul = _mm512_mul_ps);

/// Transposes the 4 × 4 squares that four consecutive rows hold in each 128-bit quarter.
macro_rules! transpose_quarters {
    ($rows:ident[$first:expr], $low:ident, $high:ident, $shuffle:ident) => {{
        let at = $first;
        let (a, b, c, d) = (
            $rows[at].0,
            $rows[at + 1].0,
            $rows[at + 2].0,
            $rows[at + 3].0,
        );
        let (ab_low, ab_high, cd_low, cd_high) = ($low(a, b), $high(a, b), $low(c, d), $high(c, d));
        $rows[at].0 = $shuffle::<0x44>(ab_low, cd_low);
        $rows[at + 1].0 = $shuffle::<0xEE>(ab_low, cd_low);
        $rows[at + 2].0 = $shuffle::<0x44>(ab_high, cd_high);
        $rows[at + 3].0 = $shuffle::<0xEE>(ab_high, cd_high);
    }};
}

impl Shuffle<4> for X4 {
    #[inline(always)]
    fn reversed(self) -> Self {
        // SAFETY: `self` proves the instructions.
        Self(unsafe { _mm_shuffle_ps::<0x1B>(self.0, self.0) })
    }

    #[inline(always)]
    fn transposed(mut rows: [Self; 4]) -> [Self; 4] {
        // SAFETY: the rows prove the instructions.
        unsafe { transpose_quarters!(rows[0], _mm_unpacklo_ps, _mm_unpackhi_ps, _mm_shuffle_ps) };
        rows
    }
}

impl Shuffle<8> for X8 {
    #[inline(always)]
    fn reversed(self) -> Self {
        // SAFETY: `self` proves the instructions.
        Self(unsafe { _mm256_permutevar8x32_ps(self.0, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7)) })
    }

    #[inline(always)]
    fn transposed(mut rows: [Self; 8]) -> [Self; 8] {
        // SAFETY: the rows prove the instructions.
        unsafe {
            unroll!(i < 4 => {
                let (top, bottom) = (rows[i].0, rows[i + 4].0);
                rows[i].0 = _mm256_permute2f128_ps::<0x20>(top, bottom);
                rows[i + 4].0 = _mm256_permute2f128_ps::<0x31>(top, bottom);
            });
            unroll!(i < 2 => transpose_quarters!(
                rows[4 * i], _mm256_unpacklo_ps, _mm256_unpackhi_ps, _mm256_shuffle_ps
            ));
        }
        rows
    }
}

impl Shuffle<16> for X16 {
    #[inline(always)]
    fn reversed(self) -> Self {
        // SAFETY: `self` proves the instructions.
        unsafe {
            let order = _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            Self(_mm512_permutexvar_ps(order, self.0))
        }
    }

    #[inline(always)]
    fn transposed(mut rows: [Self; 16]) -> [Self; 16] {
        // SAFETY: the rows prove the instructions.
        unsafe {
            unroll!(i < 4 => {
                let (a, b, c, d) = (rows[i].0, rows[i + 4].0, rows[i + 8].0, rows[i + 12].0);
                let ab_low = _mm512_shuffle_f32x4::<0x44>(a, b);
                let ab_high = _mm512_shuffle_f32x4::<0xEE>(a, b);
                let cd_low = _mm512_shuffle_f32x4::<0x44>(c, d);
                let cd_high = _mm512_shuffle_f32x4::<0xEE>(c, d);
                rows[i].0 = _mm512_shuffle_f32x4::<0x88>(ab_low, cd_low);
                rows[i + 4].0 = _mm512_shuffle_f32x4::<0xDD>(ab_low, cd_low);
                rows[i + 8].0 = _mm512_shuffle_f32x4::<0x88>(ab_high, cd_high);
                rows[i + 12].0 = _mm512_shuffle_f32x4::<0xDD>(ab_high, cd_high);
            });
            unroll!(i < 4 => transpose_quarters!(
                rows[4 * i], _mm512_unpacklo_ps, _mm512_unpackhi_ps, _mm512_shuffle_ps
            ));
        }
        rows
    }
}

impl X8 {
    /// A vector whose lane `i` is the sum of the lanes of `rows[i]`.
    #[inline(always)]
    pub(super) fn totals(rows: [Self; 8]) -> Self {
        let mut halves = [rows[0].0; 4];
        let mut pairs = [rows[0].0; 2];
        // SAFETY: the rows prove the instructions.
        unsafe {
            unroll!(i < 4 => {
                let (a, b) = (rows[i].0, rows[i + 4].0);
                let crossed = _mm256_permute2f128_ps::<0x21>(a, b);
                halves[i] = _mm256_add_ps(_mm256_blend_ps::<0xF0>(a, b), crossed);
            });
            unroll!(i < 2 => {
                let (a, b) = (halves[2 * i], halves[2 * i + 1]);
                let crossed = _mm256_shuffle_ps::<0x4E>(a, b);
                pairs[i] = _mm256_add_ps(_mm256_blend_ps::<0xCC>(a, b), crossed);
            });
            let [a, b] = pairs;
            Self(_mm256_shuffle_ps::<0x88>(a, b)) + Self(_mm256_shuffle_ps::<0xDD>(a, b))
        }
    }
}
