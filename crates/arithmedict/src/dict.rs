use std::{borrow::Borrow, cmp::Ordering, fmt, hash::Hash, ops, sync::OnceLock};

use crate::index::Index;

/// Up to this many keys, comparing them all is quicker than hashing one.
const SCAN_LIMIT: usize = 8;

/// A map with arithmetic. Keys keep their insertion order, which equality ignores.
///
/// The [crate's front page](crate) lists the operators and what a missing key counts as.
///
/// ```
/// use arithmedict::arithmedict;
///
/// let sum = arithmedict! { "a" => 1, "b" => 2 } + arithmedict! { "b" => 3, "c" => 4 };
/// assert_eq!(sum.to_string(), "{a: 1, b: 5, c: 4}");
/// assert_eq!(sum["b"], 5);
/// ```
#[derive(Clone)]
pub struct ArithmeDict<K, V> {
    pub(crate) entries: Vec<(K, V)>,
    /// Built by the first look-up that needs it, so a result that is only iterated over or used
    /// as a right operand never pays for it. Once built, it covers every entry.
    index: OnceLock<Box<Index>>,
}

impl<K, V> ArithmeDict<K, V> {
    /// An empty map. It allocates nothing.
    pub const fn new() -> Self {
        Self::of_distinct(Vec::new())
    }

    /// An empty map with room for `capacity` keys.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::of_distinct(Vec::with_capacity(capacity))
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no key.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Removes every key.
    pub fn clear(&mut self) {
        self.reordered().clear();
    }

    /// Keeps the entries that `keep` approves, in their order.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.reordered().retain_mut(|(key, value)| keep(key, value));
    }

    /// Reorders the entries. Equal ones keep their order.
    ///
    /// ```
    /// let mut counts = arithmedict::ArithmeDict::counts("abbccc".chars());
    /// counts.sort_by(|(_, a), (_, b)| b.cmp(a));
    /// assert_eq!(String::from_iter(counts.keys()), "cba");
    /// ```
    pub fn sort_by(&mut self, mut compare: impl FnMut((&K, &V), (&K, &V)) -> Ordering) {
        self.reordered()
            .sort_by(|a, b| compare((&a.0, &a.1), (&b.0, &b.1)));
    }

    /// The same keys, with `f` applied to each value.
    #[must_use]
    pub fn map_values<U>(&self, mut f: impl FnMut(&V) -> U) -> ArithmeDict<K, U>
    where
        K: Clone,
    {
        let entry = |(key, value): &(K, V)| (key.clone(), f(value));
        ArithmeDict {
            entries: self.entries.iter().map(entry).collect(),
            index: self.index.clone(),
        }
    }

    /// The same keys, all with `value`. It puts a number on the left of a method:
    ///
    /// ```
    /// use arithmedict::arithmedict;
    ///
    /// let bits = arithmedict! { "a" => 3, "b" => 4 };
    /// assert_eq!(bits.filled(2).pow(&bits), arithmedict! { "a" => 8, "b" => 16 });
    /// ```
    #[must_use]
    pub fn filled<U: Clone>(&self, value: U) -> ArithmeDict<K, U>
    where
        K: Clone,
    {
        self.map_values(|_| value.clone())
    }

    pub(crate) fn into_mapped<U>(self, mut f: impl FnMut(V) -> U) -> ArithmeDict<K, U> {
        let entry = |(key, value)| (key, f(value));
        ArithmeDict {
            entries: self.entries.into_iter().map(entry).collect(),
            index: self.index,
        }
    }

    pub(crate) const fn of_distinct(entries: Vec<(K, V)>) -> Self {
        let index = OnceLock::new();
        Self { entries, index }
    }

    /// The entries, for a change that moves them. The index goes first, in case the change panics.
    fn reordered(&mut self) -> &mut Vec<(K, V)> {
        self.index.take();
        &mut self.entries
    }
}

impl<K: Hash + Eq, V> ArithmeDict<K, V> {
    /// The value of `key`, if it has one.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.position(key).map(|at| &self.entries[at].1)
    }

    /// The value of `key`, to change it.
    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.position(key).map(|at| &mut self.entries[at].1)
    }

    /// Whether `key` has a value.
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.position(key).is_some()
    }

    /// Sets the value of `key` and returns the one it had. A new key goes last.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.position(&key) {
            Some(at) => Some(std::mem::replace(&mut self.entries[at].1, value)),
            None => {
                self.push(key, value);
                None
            }
        }
    }

    /// Removes `key` and returns its value. The others keep their order, which takes linear time;
    /// [`ArithmeDict::retain`] removes many in one pass.
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let position = self.position(key)?;
        if let Some(index) = self.index.get_mut() {
            index.remove(position);
        }
        Some(self.entries.remove(position).1)
    }

    #[inline]
    pub(crate) fn position<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let entries = self.entries.as_slice();
        if entries.len() <= SCAN_LIMIT {
            return entries.iter().position(|entry| entry.0.borrow() == key);
        }
        let build = || Box::new(Index::new(entries, self.entries.capacity()));
        let index = self.index.get_or_init(build);
        index.find(key, |at| entries[at].0.borrow() == key)
    }

    /// As `position`, for a series of keys: maps often share runs of keys in the same order, so
    /// the entry after the last match, `next`, is tried before any hashing.
    #[inline]
    pub(crate) fn position_after(&self, key: &K, next: &mut usize) -> Option<usize> {
        let position = match self.entries.get(*next) {
            Some((guess, _)) if self.len() > SCAN_LIMIT && guess == key => *next,
            _ => self.position(key)?,
        };
        *next = position + 1;
        Some(position)
    }

    /// Appends a key that is not there yet, and returns its position.
    #[inline]
    pub(crate) fn push(&mut self, key: K, value: V) -> usize {
        let position = self.entries.len();
        self.entries.push((key, value));
        if let Some(index) = self.index.get_mut() {
            index.insert(&self.entries, position);
        }
        position
    }
}

impl<K, V> Default for ArithmeDict<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

/// Panics if the key is missing, as std's maps do; [`ArithmeDict::get`] does not.
impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> ops::Index<&Q> for ArithmeDict<K, V> {
    type Output = V;

    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is not in the map")
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for ArithmeDict<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Writes `{a: 1, b: 2}`. A precision or width applies to each value.
impl<K: fmt::Display, V: fmt::Display> fmt::Display for ArithmeDict<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (position, (key, value)) in self.iter().enumerate() {
            let separator = if position == 0 { "" } else { ", " };
            write!(f, "{separator}{key}: ")?;
            value.fmt(f)?;
        }
        f.write_str("}")
    }
}
