//! The primitive numbers, and the arithmetic on them that std spells differently for each.

/// A type that an operator applies to every value of a map, as `2.0` in `map * 2.0`.
///
/// The primitive numbers and `bool` are scalars. Implement it for a type of your own to use that.
pub trait Scalar: Clone {}

impl Scalar for bool {}

/// A primitive integer or float.
pub trait Number: Scalar + Copy + sealed::Arithmetic {}

pub(crate) mod sealed {
    use std::fmt::Debug;

    /// A `try_` form gives `None` where the type has no value for the result: for floats, where
    /// finite operands give an infinity or NaN.
    pub trait Arithmetic: Copy + PartialEq + Debug {
        const NOTHING: Self;
        const UNIT: Self;

        fn widened(self) -> f64;
        fn floored_quotient(self, divisor: Self) -> Self;
        fn floored_remainder(self, divisor: Self) -> Self;
        /// `None` only for an integer, since floats follow IEEE 754 here.
        fn raised(self, exponent: Self) -> Option<Self>;

        fn try_add(self, other: Self) -> Option<Self>;
        fn try_sub(self, other: Self) -> Option<Self>;
        fn try_mul(self, other: Self) -> Option<Self>;
        fn try_div(self, divisor: Self) -> Option<Self>;
        fn try_floor_div(self, divisor: Self) -> Option<Self>;
        fn try_pow(self, exponent: Self) -> Option<Self>;
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Scalar for $integer {}

        impl Number for $integer {}

        impl sealed::Arithmetic for $integer {
            const NOTHING: Self = 0;
            const UNIT: Self = 1;

            #[inline]
            fn widened(self) -> f64 {
                self as f64
            }

            #[inline]
            fn floored_quotient(self, divisor: Self) -> Self {
                let rounded_up = self % divisor != 0 && (self > 0) != (divisor > 0);
                self / divisor - Self::from(rounded_up)
            }

            #[inline]
            fn floored_remainder(self, divisor: Self) -> Self {
                // The remainder of MIN by -1 is 0, though `%` overflows on the way to it.
                let remainder = self.wrapping_rem(divisor);
                if remainder != 0 && (remainder > 0) != (divisor > 0) {
                    remainder + divisor
                } else {
                    remainder
                }
            }

            fn raised(self, exponent: Self) -> Option<Self> {
                // Only the powers of 1, -1 and 0 stay integers at negative or huge exponents.
                if self.checked_mul(self) == Some(1) {
                    return Some(if exponent % 2 == 0 { 1 } else { self });
                }
                if self == 0 && exponent > 0 {
                    return Some(0);
                }
                self.checked_pow(num_traits::ToPrimitive::to_u32(&exponent)?)
            }

            #[inline]
            fn try_add(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            #[inline]
            fn try_sub(self, other: Self) -> Option<Self> {
                self.checked_sub(other)
            }

            #[inline]
            fn try_mul(self, other: Self) -> Option<Self> {
                self.checked_mul(other)
            }

            #[inline]
            fn try_div(self, divisor: Self) -> Option<Self> {
                self.checked_div(divisor)
            }

            #[inline]
            fn try_floor_div(self, divisor: Self) -> Option<Self> {
                self.checked_div(divisor).map(|_| self.floored_quotient(divisor))
            }

            #[inline]
            fn try_pow(self, exponent: Self) -> Option<Self> {
                self.raised(exponent)
            }
        }
    )*};
}

macro_rules! finite_results {
    ($($name:ident = $operation:expr;)*) => {$(
        #[inline]
        fn $name(self, other: Self) -> Option<Self> {
            let result = $operation(self, other);
            (result.is_finite() || !self.is_finite() || !other.is_finite()).then_some(result)
        }
    )*};
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Scalar for $float {}

        impl Number for $float {}

        impl sealed::Arithmetic for $float {
            const NOTHING: Self = 0.0;
            const UNIT: Self = 1.0;

            #[inline]
            fn widened(self) -> f64 {
                f64::from(self)
            }

            #[inline]
            fn floored_quotient(self, divisor: Self) -> Self {
                let remainder = self % divisor;
                if remainder.is_nan() {
                    return self / divisor;
                }
                // Flooring the quotient would round twice: 1 / 0.1 is 10, yet 0.1 fits 9 times.
                let truncated = ((self - remainder) / divisor).round();
                truncated - Self::from(remainder != 0.0 && (remainder > 0.0) != (divisor > 0.0))
            }

            #[inline]
            fn floored_remainder(self, divisor: Self) -> Self {
                let remainder = self % divisor;
                if remainder != 0.0 && (remainder > 0.0) != (divisor > 0.0) {
                    remainder + divisor
                } else {
                    remainder.copysign(divisor)
                }
            }

            #[inline]
            fn raised(self, exponent: Self) -> Option<Self> {
                Some(self.powf(exponent))
            }

            finite_results! {
                try_add = std::ops::Add::add;
                try_sub = std::ops::Sub::sub;
                try_mul = std::ops::Mul::mul;
                try_div = std::ops::Div::div;
                try_floor_div = Self::floored_quotient;
                try_pow = Self::powf;
            }
        }
    )*};
}

integers!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);
floats!(f32, f64);
