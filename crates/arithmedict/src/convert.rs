//! Ways to build a map, and to turn it into one of std's.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use crate::ArithmeDict;

/// An [`ArithmeDict`] literal. Of a repeated key, the last value stands.
///
/// ```
/// let counts = arithmedict::arithmedict! { "dog" => 2, "rain" => 1 };
/// assert_eq!(counts["dog"], 2);
/// ```
#[macro_export]
macro_rules! arithmedict {
    ($($key:expr => $value:expr),* $(,)?) => {
        $crate::ArithmeDict::from([$(($key, $value)),*])
    };
}

impl<K: Hash + Eq> ArithmeDict<K, i64> {
    /// How often each item occurs. The counts are signed, so that they can be subtracted.
    pub fn counts(items: impl IntoIterator<Item = K>) -> Self {
        let mut counts = Self::new();
        for item in items {
            *counts.entry(item).or_insert(0) += 1;
        }
        counts
    }
}

/// Of a repeated key, the first place and the last value stand, as in a Python `dict`.
impl<K: Hash + Eq, V> FromIterator<(K, V)> for ArithmeDict<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        // A long series may hold few keys, so its length is trusted only so far.
        const MAX_RESERVED: usize = 1 << 16;
        let pairs = pairs.into_iter();
        let mut dict = Self::with_capacity(pairs.size_hint().0.min(MAX_RESERVED));
        dict.extend(pairs);
        dict
    }
}

/// Replaces the value of a key that is already there; `+=` adds to it.
impl<K: Hash + Eq, V> Extend<(K, V)> for ArithmeDict<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        for (key, value) in pairs {
            self.insert(key, value);
        }
    }
}

impl<K: Hash + Eq, V, const N: usize> From<[(K, V); N]> for ArithmeDict<K, V> {
    fn from(pairs: [(K, V); N]) -> Self {
        Self::from_iter(pairs)
    }
}

impl<K, V, S> From<HashMap<K, V, S>> for ArithmeDict<K, V> {
    fn from(map: HashMap<K, V, S>) -> Self {
        Self::of_distinct(Vec::from_iter(map))
    }
}

impl<K, V> From<BTreeMap<K, V>> for ArithmeDict<K, V> {
    fn from(map: BTreeMap<K, V>) -> Self {
        Self::of_distinct(Vec::from_iter(map))
    }
}

impl<K: Hash + Eq, V, S: BuildHasher + Default> From<ArithmeDict<K, V>> for HashMap<K, V, S> {
    fn from(dict: ArithmeDict<K, V>) -> Self {
        Self::from_iter(dict)
    }
}

impl<K: Ord, V> From<ArithmeDict<K, V>> for BTreeMap<K, V> {
    fn from(dict: ArithmeDict<K, V>) -> Self {
        Self::from_iter(dict)
    }
}
