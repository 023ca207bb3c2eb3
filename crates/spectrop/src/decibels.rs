//! Logarithms of whole slices.

use std::f64::consts::LN_10;

use core_types::{Error, Float, Result};

use crate::simd::{Level, as_f32_mut};

/// The decibel scale, with a reference of 1 and a fixed floor.
///
/// The floor is −100 dB unless set. It never depends on the data, so a frame's level does not
/// depend on the rest of its clip. This is librosa's `power_to_db` or `amplitude_to_db` with
/// `top_db=None`.
///
/// ```
/// let mut levels = [100.0_f32, 1.0, 0.0];
/// spectrop::Decibels::power().apply(&mut levels);
/// assert_eq!(levels.map(f32::round), [20.0, 0.0, -100.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decibels {
    per_decade: f64,
    floor: f64,
    /// The input value that gives the floor.
    smallest: f64,
}

impl Decibels {
    /// `10 log₁₀ x`, for powers.
    pub const fn power() -> Self {
        Self {
            per_decade: 10.0,
            floor: -100.0,
            smallest: 1e-10,
        }
    }

    /// `20 log₁₀ x`, for magnitudes.
    pub const fn magnitude() -> Self {
        Self {
            per_decade: 20.0,
            floor: -100.0,
            smallest: 1e-5,
        }
    }

    /// The same scale with its floor at `decibels`.
    ///
    /// # Errors
    /// If the floor is not from −370 to 370 dB, the range of powers that `f32` holds.
    pub fn with_floor(self, decibels: f64) -> Result<Self> {
        if !(-370.0..=370.0).contains(&decibels) {
            return Err(Error::invalid("the decibel floor", decibels, "-370 to 370"));
        }
        Ok(Self {
            floor: decibels,
            smallest: 10.0_f64.powf(decibels / self.per_decade),
            ..self
        })
    }

    /// Replaces each value with its level. Zero and negative values give the floor; NaN and
    /// positive infinity stay as they are.
    pub fn apply<T: Float>(&self, values: &mut [T]) {
        scaled_ln(
            values,
            T::cast(self.smallest),
            T::cast(self.per_decade / LN_10),
            T::cast(self.floor),
        );
    }
}

/// Replaces each value `x` with `ln(max(x, floor))`. NaN stays NaN.
///
/// `f32` is vectorised when `floor` is a positive normal number.
///
/// ```
/// let mut values = [1.0_f32, 0.0];
/// spectrop::ln_in_place(&mut values, 0.5);
/// assert_eq!(values[0], 0.0);
/// assert!((values[1] - 0.5_f32.ln()).abs() < 1e-6);
/// ```
pub fn ln_in_place<T: Float>(values: &mut [T], floor: T) {
    scaled_ln(values, floor, T::one(), floor.max(T::zero()).ln());
}

/// `scale · ln x` above `floor`. Elsewhere `lowest`, which is given so that it is exact.
fn scaled_ln<T: Float>(values: &mut [T], floor: T, scale: T, lowest: T) {
    let narrow = |value: T| value.as_f64() as f32;
    if let Some(level) = Level::best()
        && let Some(values) = as_f32_mut(values)
        && narrow(floor) >= f32::MIN_POSITIVE
    {
        return level.scaled_ln(values, narrow(floor), narrow(scale), narrow(lowest));
    }
    for value in values {
        let level = scale * value.ln();
        let is_low = *value <= floor || level < lowest;
        *value = if is_low { lowest } else { level };
    }
}
