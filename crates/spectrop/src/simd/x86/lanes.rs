//! Vectors of 4, 8 and 16 `f32` lanes behind one trait, so that each kernel is written once.

use std::{
    arch::x86_64::*,
    ops::{Add, Mul, Neg, Sub},
};

/// A vector of `f32`. Only making one is unsafe: a value proves that its instructions exist.
///
/// Callers must be `#[inline(always)]` up to a function with the right `#[target_feature]`, or
/// the instructions become function calls.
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

    /// Runs an `#[inline(always)]` closure in a function of its own that has the instructions.
    /// Optimised builds inline it again. Others would otherwise need most of a megabyte of stack.
    ///
    /// # Safety
    /// As [`Lanes::splat`].
    unsafe fn apart(work: impl FnOnce());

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

    /// The columns of the square whose rows lie `step` vectors apart from `first`.
    ///
    /// # Safety
    /// The processor has this vector's instructions, and all `L` rows can be read.
    unsafe fn load_columns(first: *const Self, step: isize) -> [Self; L];
}

macro_rules! vector {
    ($name:ident($raw:ty), $features:literal: $splat:ident, $load:ident, $store:ident, $fma:ident, $sqrt:ident,
     $($operator:ident::$method:ident = $instruction:ident),*) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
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

            #[inline]
            #[target_feature(enable = $features)]
            unsafe fn apart(work: impl FnOnce()) {
                work();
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

vector!(X4(__m128), "avx2,fma": _mm_set1_ps, _mm_loadu_ps, _mm_storeu_ps, _mm_fmadd_ps, _mm_sqrt_ps,
    Add::add = _mm_add_ps, Sub::sub = _mm_sub_ps, Mul::mul = _mm_mul_ps);
vector!(X8(__m256), "avx2,fma": _mm256_set1_ps, _mm256_loadu_ps, _mm256_storeu_ps, _mm256_fmadd_ps,
    _mm256_sqrt_ps, Add::add = _mm256_add_ps, Sub::sub = _mm256_sub_ps, Mul::mul = _mm256_mul_ps);
vector!(X16(__m512), "avx512f,avx2,fma": _mm512_set1_ps, _mm512_loadu_ps, _mm512_storeu_ps, _mm512_fmadd_ps,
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
    unsafe fn load_columns(first: *const Self, step: isize) -> [Self; 4] {
        // SAFETY: the caller's promise.
        unsafe {
            let mut rows = [*first; 4];
            unroll!(i < 4 => rows[i] = *first.offset(i as isize * step));
            transpose_quarters!(rows[0], _mm_unpacklo_ps, _mm_unpackhi_ps, _mm_shuffle_ps);
            rows
        }
    }
}

impl Shuffle<8> for X8 {
    #[inline(always)]
    fn reversed(self) -> Self {
        // SAFETY: `self` proves the instructions.
        Self(unsafe { _mm256_permutevar8x32_ps(self.0, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7)) })
    }

    #[inline(always)]
    unsafe fn load_columns(first: *const Self, step: isize) -> [Self; 8] {
        // SAFETY: the caller's promise.
        unsafe {
            let mut rows = [*first; 8];
            // Loading halves does the first exchange without the shuffle units.
            unroll!(i < 8 => {
                let top = first.offset((i % 4) as isize * step);
                let (top, bottom) = (top.cast::<__m128>(), top.offset(4 * step).cast::<__m128>());
                rows[i].0 = _mm256_set_m128(*bottom.add(i / 4), *top.add(i / 4));
            });
            unroll!(i < 2 => transpose_quarters!(
                rows[4 * i], _mm256_unpacklo_ps, _mm256_unpackhi_ps, _mm256_shuffle_ps
            ));
            rows
        }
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
    unsafe fn load_columns(first: *const Self, step: isize) -> [Self; 16] {
        // SAFETY: the caller's promise.
        unsafe {
            let mut rows = [*first; 16];
            unroll!(i < 8 => {
                let (row, half) = (first.offset((i % 4) as isize * step), i / 4);
                let top = Self::load_halves(row, row.offset(4 * step), half).0;
                let bottom = Self::load_halves(row.offset(8 * step), row.offset(12 * step), half).0;
                rows[i + 4 * half].0 = _mm512_shuffle_f32x4::<0x88>(top, bottom);
                rows[i + 4 * half + 4].0 = _mm512_shuffle_f32x4::<0xDD>(top, bottom);
            });
            unroll!(i < 4 => transpose_quarters!(
                rows[4 * i], _mm512_unpacklo_ps, _mm512_unpackhi_ps, _mm512_shuffle_ps
            ));
            rows
        }
    }
}

impl X16 {
    /// Half number `half` of `low`, then the same half of `high`.
    ///
    /// # Safety
    /// The processor has AVX-512, both vectors can be read, and `half` is 0 or 1.
    #[inline(always)]
    unsafe fn load_halves(low: *const Self, high: *const Self, half: usize) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let (low, high) = (
                low.cast::<__m256d>().add(half),
                high.cast::<__m256d>().add(half),
            );
            let both = _mm512_insertf64x4::<1>(_mm512_castpd256_pd512(*low), *high);
            Self(_mm512_castpd_ps(both))
        }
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
