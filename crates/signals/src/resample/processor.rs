//! Runs a kernel with the widest instructions that the processor has.

use std::array;

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2;
use super::filter::LANES;

/// Sixteen floats in registers.
pub(super) trait Vector: Copy {
    fn splat(value: f32) -> Self;
    fn load(values: &[f32; LANES]) -> Self;
    fn store(self) -> [f32; LANES];
    fn reversed(self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// `self + a * b`, rounded once or twice.
    fn plus_product(self, a: Self, b: Self) -> Self;
    fn sum(self) -> f32;
}

pub(super) trait Kernel {
    /// `TILE` vectors of sums fit in the registers. This and all that it calls with a `V` must be
    /// `#[inline(always)]`, or they are compiled for the oldest processor.
    fn run<V: Vector, const TILE: usize>(self);
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Processor {
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

impl Processor {
    pub fn widest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Plain
    }

    pub fn run(self, kernel: impl Kernel) {
        match self {
            Self::Plain => kernel.run::<[f32; LANES], 2>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(kernel),
        }
    }
}

impl Vector for [f32; LANES] {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        [value; LANES]
    }

    #[inline(always)]
    fn load(values: &Self) -> Self {
        *values
    }

    #[inline(always)]
    fn store(self) -> Self {
        self
    }

    #[inline(always)]
    fn reversed(self) -> Self {
        array::from_fn(|lane| self[LANES - 1 - lane])
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        array::from_fn(|lane| self[lane] + other[lane])
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        array::from_fn(|lane| self[lane] - other[lane])
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        array::from_fn(|lane| self[lane] + a[lane] * b[lane])
    }

    #[inline(always)]
    fn sum(self) -> f32 {
        self.iter().sum()
    }
}
