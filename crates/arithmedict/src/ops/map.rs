//! Operators between two maps.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};
use std::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use num_traits::{One, Zero};

use crate::error::or_panic;
use crate::{ArithmeDict, Map, Number};

/// For operations whose fill value is neutral on the right, so that only the right map's keys
/// need a visit. `alone` gives the result for a key that the left map lacks.
impl<K: Hash + Eq + Clone, V: Clone> ArithmeDict<K, V> {
    #[inline]
    fn merged(
        &self,
        other: &impl Map<K, V>,
        apply: impl Fn(V, V) -> V,
        alone: impl Fn(V) -> V,
    ) -> Self {
        let mut entries = Vec::with_capacity(self.len() + other.pairs().len());
        entries.extend_from_slice(&self.entries);
        let mut next = 0;
        for (key, right) in other.pairs() {
            match self.position_after(key, &mut next) {
                Some(at) => entries[at].1 = apply(self.entries[at].1.clone(), right.clone()),
                None => entries.push((key.clone(), alone(right.clone()))),
            }
        }
        Self::of_distinct(entries)
    }

    #[inline]
    fn merge(&mut self, other: &impl Map<K, V>, apply: impl Fn(V, V) -> V, alone: impl Fn(V) -> V) {
        let mut next = 0;
        for (key, right) in other.pairs() {
            if let Some(at) = self.position_after(key, &mut next) {
                let left = &mut self.entries[at].1;
                *left = apply(left.clone(), right.clone());
            } else {
                self.push(key.clone(), alone(right.clone()));
            }
        }
    }
}

/// `0 − value`. An unsigned integer has no `Neg` and a matrix of run-time size has no `Zero`,
/// but for both `value − value` is the right zero. For an infinite float it is not.
fn subtracted_from_zero<V: Clone + Sub<Output = V> + 'static>(value: V) -> V {
    let zeros: [&dyn Any; 2] = [&0.0_f64, &0.0_f32];
    let float_zero = zeros.iter().find_map(|zero| zero.downcast_ref().cloned());
    float_zero.unwrap_or_else(|| value.clone() - value.clone()) - value
}

/// One operator for every kind of right operand. `$new` gives the result from two references, and
/// `$in_place` changes the left map.
macro_rules! map_operator {
    ($($operator:tt)*) => {
        map_operator_for!(ArithmeDict<K, V>, [K: Hash + Eq + Clone], $($operator)*);
        map_operator_for!(HashMap<K, V, S>, [K: Hash + Eq + Clone, S: BuildHasher], $($operator)*);
        map_operator_for!(BTreeMap<K, V>, [K: Hash + Ord + Clone], $($operator)*);
    };
}

macro_rules! map_operator_for {
    ($map:ty, $generics:tt, $($operator:tt)*) => {
        map_operator_forms!($map, $map, $generics, $($operator)*);
        map_operator_forms!(&$map, $map, $generics, $($operator)*);
    };
}

macro_rules! map_operator_forms {
    (
        $right:ty, $map:ty, [$($generics:tt)*],
        $op:ident::$method:ident, $assign:ident::$assign_method:ident, [$($bounds:tt)*],
        |$left:ident, $other:ident| $new:expr, $in_place:expr
    ) => {
        impl<$($generics)*, V> $op<$right> for &ArithmeDict<K, V> where $($bounds)* {
            type Output = ArithmeDict<K, V>;

            #[inline]
            #[track_caller]
            fn $method(self, other: $right) -> Self::Output {
                let ($left, $other): (_, &$map) = (self, &other);
                $new
            }
        }

        impl<$($generics)*, V> $assign<$right> for ArithmeDict<K, V> where $($bounds)* {
            #[inline]
            #[track_caller]
            fn $assign_method(&mut self, other: $right) {
                let ($left, $other): (_, &$map) = (self, &other);
                $in_place
            }
        }

        impl<$($generics)*, V> $op<$right> for ArithmeDict<K, V> where $($bounds)* {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $method(mut self, other: $right) -> Self {
                <Self as $assign<$right>>::$assign_method(&mut self, other);
                self
            }
        }
    };
}

macro_rules! filling_operator {
    ($op:ident::$method:ident, $assign:ident::$assign_method:ident, [$($bound:tt)*], $alone:expr) => {
        map_operator!(
            $op::$method, $assign::$assign_method, [V: Clone + $op<Output = V> + $($bound)*],
            |left, right| left.merged(right, V::$method, $alone),
            left.merge(right, V::$method, $alone)
        );
    };
}

macro_rules! matching_operator {
    ($op:ident::$method:ident, $assign:ident::$assign_method:ident, [$($bound:tt)*], $apply:expr) => {
        map_operator!(
            $op::$method, $assign::$assign_method, [K: Debug, V: $($bound)*],
            |left, right| or_panic(left.combine_matching(right, $apply)),
            *left = or_panic(left.combine_matching(right, $apply))
        );
    };
}

filling_operator!(Add::add, AddAssign::add_assign, [], |value| value);
filling_operator!(Sub::sub, SubAssign::sub_assign, ['static], subtracted_from_zero);
filling_operator!(Mul::mul, MulAssign::mul_assign, [], |value| value);
filling_operator!(Div::div, DivAssign::div_assign, [One], |value| V::one()
    / value);
filling_operator!(Shl::shl, ShlAssign::shl_assign, [Zero], |_| V::zero());
filling_operator!(Shr::shr, ShrAssign::shr_assign, [Zero], |_| V::zero());
filling_operator!(BitOr::bitor, BitOrAssign::bitor_assign, [], |value| value);
filling_operator!(BitXor::bitxor, BitXorAssign::bitxor_assign, [], |value| {
    value
});
matching_operator!(Rem::rem, RemAssign::rem_assign, [Number], |a, b| a
    .floored_remainder(*b));
matching_operator!(
    BitAnd::bitand,
    BitAndAssign::bitand_assign,
    [Clone + BitAnd<Output = V>],
    |a, b| a.clone() & b.clone()
);
