use std::hash::Hash;

use crate::ArithmeDict;

/// The place of one key, filled or not, from [`ArithmeDict::entry`].
#[derive(Debug)]
pub struct Entry<'a, K, V> {
    dict: &'a mut ArithmeDict<K, V>,
    /// The key's position, or the key itself while it has none.
    place: Result<usize, K>,
}

impl<K: Hash + Eq, V> ArithmeDict<K, V> {
    /// The place of `key`, to fill or change it.
    ///
    /// ```
    /// let mut seconds = arithmedict::ArithmeDict::new();
    /// *seconds.entry("dog").or_insert(0.0) += 1.5;
    /// *seconds.entry("dog").or_default() += 2.0;
    /// assert_eq!(seconds["dog"], 3.5);
    /// ```
    #[must_use]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        let place = self.position(&key).ok_or(key);
        Entry { dict: self, place }
    }
}

impl<'a, K: Hash + Eq, V> Entry<'a, K, V> {
    /// The key's value, which is set to `value` if it had none.
    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with(|| value)
    }

    /// The key's value, which is set to `make()` if it had none.
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        let position = self.place.unwrap_or_else(|key| self.dict.push(key, make()));
        &mut self.dict.entries[position].1
    }

    /// The key's value, which is set to the default if it had none.
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Changes the key's value, if it has one.
    pub fn and_modify(self, change: impl FnOnce(&mut V)) -> Self {
        if let Ok(position) = self.place {
            change(&mut self.dict.entries[position].1);
        }
        self
    }
}
