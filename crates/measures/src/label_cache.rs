use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

const BITS: u32 = 12;

/// The numbers of recent labels, one place for each value of a cheap hash. Labels that share a
/// place only miss the cache, so the hash need not be strong.
pub(crate) struct LabelCache<'a, L> {
    slots: Vec<(&'a L, usize)>,
}

impl<'a, L: Eq + Hash> LabelCache<'a, L> {
    /// A cache for a list of `length` labels. Every place starts with the label whose number is 0,
    /// which spares each look-up a test for an empty one.
    pub(crate) fn new(first: &'a L, length: usize) -> Self {
        let slots = vec![(first, 0); length.min(1 << BITS).next_power_of_two()];
        Self { slots }
    }

    #[inline(always)]
    pub(crate) fn get(&self, label: &L) -> Option<usize> {
        let (known, number) = self.slots[self.slot(label)];
        (known == label).then_some(number)
    }

    pub(crate) fn remember(&mut self, label: &'a L, number: usize) {
        let slot = self.slot(label);
        self.slots[slot] = (label, number);
    }

    #[inline(always)]
    fn slot(&self, label: &L) -> usize {
        let mut hasher = Fibonacci(0);
        label.hash(&mut hasher);
        // Stating this lets the compiler drop the bounds check.
        assert!(!self.slots.is_empty());
        (hasher.finish() >> (u64::BITS - BITS)) as usize & (self.slots.len() - 1)
    }
}

/// Multiplies by 2⁶⁴ over the golden ratio, which spreads neighbouring integers over the top bits.
struct Fibonacci(u64);

macro_rules! write_as_u64 {
    ($($method:ident($integer:ty)),*) => {$(
        #[inline(always)]
        fn $method(&mut self, value: $integer) {
            self.0 = (self.0.rotate_left(26) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    )*};
}

impl Hasher for Fibonacci {
    write_as_u64!(
        write_u8(u8),
        write_u16(u16),
        write_u32(u32),
        write_u64(u64),
        write_usize(usize)
    );

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(FixedState::default().hash_one(bytes));
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
