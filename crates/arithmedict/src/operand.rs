//! What can stand on the right of an operation.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use crate::{ArithmeDict, Join, Number};

/// A map that can be a right operand: an [`ArithmeDict`], a `HashMap` or a `BTreeMap`.
pub trait Map<K, V>: sealed::Map<K, V> {}

/// The right operand of a method: a number, or a reference to a [`Map`] of numbers.
pub trait Operand<K, V>: sealed::Operand<K, V> {}

pub(crate) mod sealed {
    use crate::ArithmeDict;

    pub trait Map<K, V> {
        fn pairs<'a>(&'a self) -> impl ExactSizeIterator<Item = (&'a K, &'a V)>
        where
            K: 'a,
            V: 'a;

        fn value_of(&self, key: &K) -> Option<&V>;
    }

    pub trait Operand<K, V> {
        /// Calls `f` with each key of either operand and its left and right value.
        fn zip<U, E>(
            self,
            left: &ArithmeDict<K, V>,
            f: impl FnMut(&K, Option<V>, Option<V>) -> Result<U, E>,
        ) -> Result<ArithmeDict<K, U>, E>;
    }
}

impl<K: Clone, V: Number> Operand<K, V> for V {}

impl<K: Clone, V: Number> sealed::Operand<K, V> for V {
    fn zip<U, E>(
        self,
        left: &ArithmeDict<K, V>,
        mut f: impl FnMut(&K, Option<V>, Option<V>) -> Result<U, E>,
    ) -> Result<ArithmeDict<K, U>, E> {
        let entry = |(key, &value): (&K, &V)| Ok((key.clone(), f(key, Some(value), Some(self))?));
        let entries = left.iter().map(entry).collect::<Result<_, E>>()?;
        Ok(ArithmeDict::of_distinct(entries))
    }
}

macro_rules! map_operand {
    ($map:ty, [$($generics:tt)*]) => {
        impl<$($generics)*, V> Map<K, V> for $map {}

        impl<$($generics)*, V> sealed::Map<K, V> for $map {
            #[inline]
            fn pairs<'a>(&'a self) -> impl ExactSizeIterator<Item = (&'a K, &'a V)>
            where
                K: 'a,
                V: 'a,
            {
                self.iter()
            }

            fn value_of(&self, key: &K) -> Option<&V> {
                self.get(key)
            }
        }

        impl<$($generics)*, V: Number> Operand<K, V> for &$map where K: Clone {}

        impl<$($generics)*, V: Number> sealed::Operand<K, V> for &$map where K: Clone {
            fn zip<U, E>(
                self,
                left: &ArithmeDict<K, V>,
                mut f: impl FnMut(&K, Option<V>, Option<V>) -> Result<U, E>,
            ) -> Result<ArithmeDict<K, U>, E> {
                left.try_combine(self, Join::Union, |key, a, b| f(key, a.copied(), b.copied()))
            }
        }

        impl<$($generics)*, V: PartialEq> PartialEq<$map> for ArithmeDict<K, V> {
            fn eq(&self, other: &$map) -> bool {
                let mut next = 0;
                let is_here = |(key, value): (&K, &V)| {
                    let position = self.position_after(key, &mut next);
                    position.is_some_and(|at| self.entries[at].1 == *value)
                };
                self.len() == other.len() && other.iter().all(is_here)
            }
        }
    };
}

map_operand!(ArithmeDict<K, V>, [K: Hash + Eq]);
map_operand!(HashMap<K, V, S>, [K: Hash + Eq, S: BuildHasher]);
map_operand!(BTreeMap<K, V>, [K: Hash + Ord]);

impl<K: Hash + Eq, V: Eq> Eq for ArithmeDict<K, V> {}
