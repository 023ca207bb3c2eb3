//! Fourier transforms of 4, 8 or 16 points held in registers, a separate one in each lane.

use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::lanes::Lanes;

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub(super) struct Pair<V> {
    pub(super) re: V,
    pub(super) im: V,
}

impl<V: Lanes> Pair<V> {
    #[inline(always)]
    pub(super) fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_add(other.re, -(self.im * other.im)),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

/// The transform of `N` complex points. With `FOLD`, the upper half of the result is conjugated,
/// which makes it the mirrored part of a real signal's spectrum.
#[inline(always)]
pub(super) fn complex_dft<V: Lanes, const N: usize, const FOLD: bool>(
    points: [Pair<V>; N],
) -> [Pair<V>; N] {
    let mut values = points;
    unroll!(i < N => values[i] = points[bit_reversed(i, N)]);
    unroll!(stage < N.ilog2() as usize => complex_stage::<V, N, FOLD>(&mut values, 1 << stage));
    values
}

/// Joins neighbouring transforms of `half` points.
#[inline(always)]
fn complex_stage<V: Lanes, const N: usize, const FOLD: bool>(x: &mut [Pair<V>; N], half: usize) {
    unroll!(i < N / 2 => {
        let k = i % half;
        let at = 2 * i - k;
        (x[at], x[at + half]) = butterfly(x[at], x[at + half], 8 * k / half, FOLD && half == N / 2);
    });
}

/// The transform of `N` real points in half-complex order: coefficient `k` has its real part at
/// `k` and its imaginary part, unless that is always 0, at `N − k`.
#[inline(always)]
pub(super) fn real_dft<V: Lanes, const N: usize>(points: [V; N]) -> [V; N] {
    let mut values = points;
    unroll!(i < N => values[i] = points[bit_reversed(i, N)]);
    unroll!(stage < N.ilog2() as usize => real_stage(&mut values, 1 << stage));
    values
}

/// Joins neighbouring half-complex transforms of `half` points.
#[inline(always)]
fn real_stage<V: Lanes, const N: usize>(x: &mut [V; N], half: usize) {
    unroll!(i < N / 2 => {
        let k = i % half;
        let (even, odd, end) = (2 * (i - k), 2 * (i - k) + half, 2 * (i - k + half));
        if k == 0 {
            (x[even], x[odd]) = (x[even] + x[odd], x[even] - x[odd]);
        } else if 2 * k == half {
            x[odd + k] = -x[odd + k];
        } else if 2 * k < half {
            let (a, b) = (Pair::new(x[even + k], x[odd - k]), Pair::new(x[odd + k], x[end - k]));
            let (low, high) = butterfly(a, b, 8 * k / half, true);
            (x[even + k], x[end - k], x[odd - k], x[odd + k]) = (low.re, low.im, high.re, high.im);
        }
    });
}

#[inline(always)]
fn bit_reversed(index: usize, size: usize) -> usize {
    index.reverse_bits() >> (usize::BITS - size.ilog2())
}

/// `a + w·b` and `a − w·b`, the second conjugated on request, for `w = exp(−2πi · sixteenths / 16)`.
///
/// Writing `w` as `cos · (1 − i tan)` makes it six fused operations.
#[inline(always)]
fn butterfly<V: Lanes>(
    a: Pair<V>,
    b: Pair<V>,
    sixteenths: usize,
    conjugate: bool,
) -> (Pair<V>, Pair<V>) {
    const COSINES: [f32; 4] = [1.0, 0.923_879_5, FRAC_1_SQRT_2, 0.382_683_43];
    const TANGENTS: [f32; 4] = [0.0, 0.414_213_57, 1.0, 1.0 + SQRT_2];

    let b = if sixteenths < 4 {
        b
    } else {
        Pair::new(b.im, -b.re)
    };
    let angle = sixteenths % 4;
    if angle == 0 {
        let im = if conjugate { b.im - a.im } else { a.im - b.im };
        let sum = Pair::new(a.re + b.re, a.im + b.im);
        return (sum, Pair::new(a.re - b.re, im));
    }
    let (cos, tan) = (a.re.filled(COSINES[angle]), a.re.filled(TANGENTS[angle]));
    let turned = Pair::new(b.im.mul_add(tan, b.re), (-b.re).mul_add(tan, b.im));
    let sum = Pair::new(turned.re.mul_add(cos, a.re), turned.im.mul_add(cos, a.im));
    let im = if conjugate {
        turned.im.mul_add(cos, -a.im)
    } else {
        (-turned.im).mul_add(cos, a.im)
    };
    (sum, Pair::new((-turned.re).mul_add(cos, a.re), im))
}
