use std::iter::Sum;

use nalgebra::RealField;
use serde::{Serialize, de::DeserializeOwned};

mod sealed {
    pub trait Sealed {
        fn total_order(&self, other: &Self) -> std::cmp::Ordering;
    }
}

/// `f32` or `f64`.
///
/// The trait is sealed, so it can gain items without breaking anyone.
///
/// ```
/// use core_types::Float;
///
/// fn mean<T: Float>(values: &[T]) -> T {
///     T::cast(values.iter().map(|v| v.as_f64()).sum::<f64>() / values.len() as f64)
/// }
/// assert_eq!(mean(&[1.0_f32, 2.0]), 1.5);
/// ```
pub trait Float:
    RealField + Copy + Default + Sum + Serialize + DeserializeOwned + sealed::Sealed
{
    /// The gap between 1 and the next larger value.
    const EPSILON: Self;

    /// The nearest value to `value`.
    fn cast(value: f64) -> Self;

    /// The same value as an `f64`, exactly.
    fn as_f64(self) -> f64;
}

macro_rules! impl_float {
    ($($float:ty),*) => {$(
        impl sealed::Sealed for $float {
            #[inline(always)]
            fn total_order(&self, other: &Self) -> std::cmp::Ordering {
                self.total_cmp(other)
            }
        }

        impl Float for $float {
            const EPSILON: Self = <$float>::EPSILON;

            #[inline(always)]
            fn cast(value: f64) -> Self {
                value as $float
            }

            #[inline(always)]
            fn as_f64(self) -> f64 {
                self as f64
            }
        }
    )*};
}

impl_float!(f32, f64);
