//! Loops without branches, which the compiler vectorises once for each [`Level`].

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use super::Level;

/// Defines a method of [`Level`] whose body is compiled for both instruction sets.
macro_rules! for_each_level {
    ($(#[$doc:meta])* fn $name:ident($($argument:ident: $kind:ty),*) $(-> $output:ty)? $body:block) => {
        impl Level {
            $(#[$doc])*
            pub(crate) fn $name(self, $($argument: $kind),*) $(-> $output)? {
                #[target_feature(enable = "avx512f,avx2,fma")]
                fn avx512($($argument: $kind),*) $(-> $output)? $body

                #[target_feature(enable = "avx2,fma")]
                fn avx2($($argument: $kind),*) $(-> $output)? $body

                // SAFETY: `self` proves the instructions.
                unsafe { if self.avx512 { avx512($($argument),*) } else { avx2($($argument),*) } }
            }
        }
    };
}

for_each_level! {
    /// Replaces each `x` above `floor` with `scale · ln x`, and the others with `lowest`, for a
    /// positive normal `floor` and a positive `scale`. NaN and infinity stay.
    fn scaled_ln(values: &mut [f32], floor: f32, scale: f32, lowest: f32) {
        for value in values {
            let x = *value;
            let logarithm = scale * ln(x);
            let level = if x < f32::INFINITY { logarithm } else { x };
            *value = if (x <= floor) | (level < lowest) { lowest } else { level };
        }
    }
}

for_each_level! {
    /// Whether no value is NaN or larger in size than `limit`.
    fn all_within(values: &[f32], limit: f32) -> bool {
        // Without their signs floats order as their bits do, with NaN last.
        let mut largest = 0;
        for value in values {
            largest = largest.max(value.abs().to_bits());
        }
        largest <= limit.to_bits()
    }
}

/// The logarithm of a positive normal number, to about one unit in the last place.
#[inline(always)]
fn ln(x: f32) -> f32 {
    /// A least-squares fit of `(ln(1 + f) − f) / f²` for `1 + f` from √½ to √2, highest power first.
    const SERIES: [f32; 8] = [
        0.085_185_41,
        -0.142_037_75,
        0.149_493_29,
        -0.165_868_31,
        0.199_606_61,
        -0.250_010_3,
        0.333_339_72,
        -0.5,
    ];
    const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

    let bits = x.to_bits() as i32;
    let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> MANTISSA_BITS;
    let f = f32::from_bits(bits.wrapping_sub(exponent << MANTISSA_BITS) as u32) - 1.0;
    let mut series = SERIES[0];
    unroll!(i < SERIES.len() - 1 => series = series.mul_add(f, SERIES[i + 1]));
    (exponent as f32).mul_add(LN_2, series.mul_add(f * f, f))
}
