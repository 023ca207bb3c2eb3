//! Operators between a map and a single value, on either side.

use std::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use crate::number::sealed::Arithmetic;
use crate::{ArithmeDict, Number, Scalar};

macro_rules! scalar_on_the_right {
    ($op:ident::$method:ident, $assign:ident::$assign_method:ident) => {
        scalar_on_the_right!(
            $op::$method, $assign::$assign_method,
            [V: Clone + $op<S, Output = V>, S: Scalar], S, <V as $op<S>>::$method
        );
    };
    (
        $op:ident::$method:ident, $assign:ident::$assign_method:ident,
        [$($generics:tt)*], $scalar:ty, $apply:expr
    ) => {
        impl<K, $($generics)*> $op<$scalar> for ArithmeDict<K, V> {
            type Output = Self;

            fn $method(self, scalar: $scalar) -> Self {
                self.into_mapped(|value| $apply(value, scalar.clone()))
            }
        }

        impl<K: Clone, $($generics)*> $op<$scalar> for &ArithmeDict<K, V> {
            type Output = ArithmeDict<K, V>;

            fn $method(self, scalar: $scalar) -> Self::Output {
                self.map_values(|value| $apply(value.clone(), scalar.clone()))
            }
        }

        impl<K, $($generics)*> $assign<$scalar> for ArithmeDict<K, V> {
            fn $assign_method(&mut self, scalar: $scalar) {
                for value in self.values_mut() {
                    *value = $apply(value.clone(), scalar.clone());
                }
            }
        }
    };
}

scalar_on_the_right!(Add::add, AddAssign::add_assign);
scalar_on_the_right!(Sub::sub, SubAssign::sub_assign);
scalar_on_the_right!(Mul::mul, MulAssign::mul_assign);
scalar_on_the_right!(Div::div, DivAssign::div_assign);
scalar_on_the_right!(Shl::shl, ShlAssign::shl_assign);
scalar_on_the_right!(Shr::shr, ShrAssign::shr_assign);
scalar_on_the_right!(BitAnd::bitand, BitAndAssign::bitand_assign);
scalar_on_the_right!(BitOr::bitor, BitOrAssign::bitor_assign);
scalar_on_the_right!(BitXor::bitxor, BitXorAssign::bitxor_assign);
scalar_on_the_right!(Rem::rem, RemAssign::rem_assign, [V: Number], V, V::floored_remainder);

// The orphan rule allows these for named types only.
macro_rules! scalar_on_the_left {
    ($scalar:ty: $($op:ident::$method:ident),*) => {$(
        scalar_on_the_left!($scalar, $op::$method, [], $scalar, $op::$method);
    )*};
    ($scalar:ty, $op:ident::$method:ident, [$($generics:tt)*], $value:ty, $apply:expr) => {
        impl<K, $($generics)*> $op<ArithmeDict<K, $value>> for $scalar {
            type Output = ArithmeDict<K, $value>;

            fn $method(self, dict: ArithmeDict<K, $value>) -> Self::Output {
                dict.into_mapped(|value| $apply(self, value))
            }
        }

        impl<K: Clone, $($generics)*> $op<&ArithmeDict<K, $value>> for $scalar {
            type Output = ArithmeDict<K, $value>;

            fn $method(self, dict: &ArithmeDict<K, $value>) -> Self::Output {
                dict.map_values(|value| $apply(self, value.clone()))
            }
        }
    };
}

macro_rules! numbers_on_the_left {
    ($($number:ty),*) => {$(
        scalar_on_the_left!($number: Add::add, Sub::sub, Div::div);
        scalar_on_the_left!($number, Rem::rem, [], $number, Arithmetic::floored_remainder);
        // Scaling commutes, so this one reaches matrices and nested maps too.
        scalar_on_the_left!(
            $number, Mul::mul, [V: Clone + Mul<$number, Output = V>], V,
            |scalar, value: V| value * scalar
        );
    )*};
}

macro_rules! integers_on_the_left {
    ($($integer:ty),*) => {$(
        numbers_on_the_left!($integer);
        scalar_on_the_left!($integer: Shl::shl, Shr::shr, BitAnd::bitand, BitOr::bitor, BitXor::bitxor);
    )*};
}

integers_on_the_left!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);
numbers_on_the_left!(f32, f64);
scalar_on_the_left!(bool: BitAnd::bitand, BitOr::bitor, BitXor::bitxor);
