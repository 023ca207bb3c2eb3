use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A hash table from each key to its position in a list of entries that is kept elsewhere.
#[derive(Clone)]
pub(crate) struct Index {
    positions: HashTable<usize>,
    hasher: RandomState,
}

impl Index {
    /// Indexes `entries`, whose keys are distinct, with room for `capacity` of them.
    pub(crate) fn new<K: Hash, V>(entries: &[(K, V)], capacity: usize) -> Self {
        let mut index = Self {
            positions: HashTable::with_capacity(capacity),
            hasher: RandomState::default(),
        };
        (0..entries.len()).for_each(|position| index.insert(entries, position));
        index
    }

    #[inline]
    pub(crate) fn find<Q: Hash + ?Sized>(
        &self,
        key: &Q,
        is_at: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let hash = self.hasher.hash_one(key);
        self.positions.find(hash, |&at| is_at(at)).copied()
    }

    #[inline]
    pub(crate) fn insert<K: Hash, V>(&mut self, entries: &[(K, V)], position: usize) {
        let hash = |&at: &usize| self.hasher.hash_one(&entries[at].0);
        self.positions
            .insert_unique(hash(&position), position, hash);
    }

    /// Follows the removal of one entry, after which the later ones have moved up.
    pub(crate) fn remove(&mut self, position: usize) {
        self.positions.retain(|at| {
            let stays = *at != position;
            *at -= usize::from(*at > position);
            stays
        });
    }
}
