use std::{iter::FusedIterator, slice, vec};

use crate::ArithmeDict;

/// The entries of an [`ArithmeDict`], in order.
#[derive(Debug)]
pub struct Iter<'a, K, V>(slice::Iter<'a, (K, V)>);

/// The entries of an [`ArithmeDict`], in order, with values that can be changed.
#[derive(Debug)]
pub struct IterMut<'a, K, V>(slice::IterMut<'a, (K, V)>);

/// The entries moved out of an [`ArithmeDict`], in order.
#[derive(Clone, Debug)]
pub struct IntoIter<K, V>(vec::IntoIter<(K, V)>);

impl<K, V> Clone for Iter<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V> ArithmeDict<K, V> {
    /// The keys and values, in order.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.entries.iter())
    }

    /// The keys and values, in order, to change the values.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.entries.iter_mut())
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> + DoubleEndedIterator + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> + DoubleEndedIterator + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// The values, in order, to change them.
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut V> + DoubleEndedIterator {
        self.iter_mut().map(|(_, value)| value)
    }
}

macro_rules! entries_iterator {
    ($name:ident<$($life:lifetime)?> of $source:ty, $make:expr, $item:ty, $convert:expr) => {
        impl<$($life,)? K, V> IntoIterator for $source {
            type Item = $item;
            type IntoIter = $name<$($life,)? K, V>;

            fn into_iter(self) -> Self::IntoIter {
                $make(self)
            }
        }

        impl<$($life,)? K, V> Iterator for $name<$($life,)? K, V> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map($convert)
            }

            fn nth(&mut self, skipped: usize) -> Option<$item> {
                self.0.nth(skipped).map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($life,)? K, V> DoubleEndedIterator for $name<$($life,)? K, V> {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map($convert)
            }
        }

        impl<$($life,)? K, V> ExactSizeIterator for $name<$($life,)? K, V> {}

        impl<$($life,)? K, V> FusedIterator for $name<$($life,)? K, V> {}
    };
}

entries_iterator!(
    Iter<'a> of &'a ArithmeDict<K, V>, ArithmeDict::iter,
    (&'a K, &'a V), |(key, value)| (key, value)
);
entries_iterator!(
    IterMut<'a> of &'a mut ArithmeDict<K, V>, ArithmeDict::iter_mut,
    (&'a K, &'a mut V), |(key, value)| (&*key, value)
);
entries_iterator!(
    IntoIter< > of ArithmeDict<K, V>, |dict: Self| IntoIter(dict.entries.into_iter()),
    (K, V), |entry| entry
);
