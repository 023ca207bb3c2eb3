//! Random bits to numbers. `rand` may change its own conversions in a minor release, and a seed
//! has to keep its result, so they are fixed here.

use crate::Rng;

/// A uniform integer in `0..bound`, without bias (Lemire's method). `bound` is positive.
pub(crate) fn below<R: Rng + ?Sized>(bound: usize, rng: &mut R) -> usize {
    // Always 64 bits, so that 32-bit targets give the same values.
    let bound = bound as u64;
    loop {
        let product = u128::from(rng.next_u64()) * u128::from(bound);
        let low = product as u64;
        if low >= bound || low >= bound.wrapping_neg() % bound {
            return (product >> 64) as usize;
        }
    }
}

/// A uniform multiple of 2⁻⁵³ in `[0, 1)`.
pub(crate) fn unit<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    (rng.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}
