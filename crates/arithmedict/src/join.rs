//! Aligning the keys of two maps.

use std::{convert::Infallible, fmt::Debug, hash::Hash, ops::Mul};

use crate::{ArithmeDict, Error, Map, Result};

/// Which keys of two maps to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Join {
    /// The left map's keys, then those that only the right one has.
    Union,
    /// The keys of both, in the left map's order.
    Intersection,
    /// The left map's keys.
    Left,
}

impl<K: Hash + Eq, V> ArithmeDict<K, V> {
    /// Each key that `join` keeps, with its left and its right value.
    ///
    /// ```
    /// use arithmedict::{Join, arithmedict};
    ///
    /// let (a, b) = (arithmedict! { 'x' => 1 }, arithmedict! { 'y' => "two" });
    /// let rows: Vec<_> = a.join(&b, Join::Union).collect();
    /// assert_eq!(rows, [(&'x', Some(&1), None), (&'y', None, Some(&"two"))]);
    /// ```
    pub fn join<'a, W: 'a>(
        &'a self,
        other: &'a impl Map<K, W>,
        join: Join,
    ) -> impl Iterator<Item = (&'a K, Option<&'a V>, Option<&'a W>)> {
        let left = (self.iter())
            .map(|(key, value)| (key, Some(value), other.value_of(key)))
            .filter(move |(_, _, right)| join != Join::Intersection || right.is_some());
        let mut next = 0;
        let right_only = (other.pairs())
            .take(if join == Join::Union { usize::MAX } else { 0 })
            .filter(move |(key, _)| self.position_after(key, &mut next).is_none())
            .map(|(key, value)| (key, None, Some(value)));
        left.chain(right_only)
    }
}

impl<K: Hash + Eq + Clone, V> ArithmeDict<K, V> {
    /// Applies `f` to the two values of each key that `join` keeps. `fills` stand in for a
    /// missing left and a missing right value.
    ///
    /// ```
    /// use arithmedict::{Join, arithmedict};
    ///
    /// let (a, b) = (arithmedict! { "a" => 1, "b" => 2 }, arithmedict! { "b" => 3, "c" => 4 });
    /// let larger = a.combine(&b, Join::Left, (0, 0), |&a, &b| i32::max(a, b));
    /// assert_eq!(larger, arithmedict! { "a" => 1, "b" => 3 });
    /// ```
    #[must_use]
    pub fn combine<W, U>(
        &self,
        other: &impl Map<K, W>,
        join: Join,
        fills: (V, W),
        mut f: impl FnMut(&V, &W) -> U,
    ) -> ArithmeDict<K, U> {
        let Ok(combined) = self.try_combine(other, join, |_, left, right| {
            Ok::<_, Infallible>(f(left.unwrap_or(&fills.0), right.unwrap_or(&fills.1)))
        });
        combined
    }

    /// The matrix product of each key's values: `&left * &right`, whatever their two types.
    ///
    /// ```
    /// use arithmedict::arithmedict;
    /// use nalgebra::{dmatrix, dvector};
    ///
    /// let weights = arithmedict! { "mic" => dmatrix![1, 2; 3, 4] };
    /// let product = weights.matmul(&arithmedict! { "mic" => dvector![1, 1] })?;
    /// assert_eq!(product["mic"], dvector![3, 7]);
    /// # Ok::<(), arithmedict::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::MissingKey`], if only one map has a key.
    ///
    /// # Panics
    /// If the values' own `*` does, as nalgebra's does for shapes that do not fit.
    pub fn matmul<W, U>(&self, other: &impl Map<K, W>) -> Result<ArithmeDict<K, U>>
    where
        K: Debug,
        for<'a> &'a V: Mul<&'a W, Output = U>,
    {
        self.combine_matching(other, |left, right| left * right)
    }

    pub(crate) fn combine_matching<W, U>(
        &self,
        other: &impl Map<K, W>,
        f: impl Fn(&V, &W) -> U,
    ) -> Result<ArithmeDict<K, U>>
    where
        K: Debug,
    {
        self.try_combine(other, Join::Union, |key, left, right| {
            both(key, left, right).map(|(left, right)| f(left, right))
        })
    }

    pub(crate) fn try_combine<W, U, E>(
        &self,
        other: &impl Map<K, W>,
        join: Join,
        mut f: impl FnMut(&K, Option<&V>, Option<&W>) -> Result<U, E>,
    ) -> Result<ArithmeDict<K, U>, E> {
        let mut entries = Vec::with_capacity(self.len());
        for (key, left, right) in self.join(other, join) {
            entries.push((key.clone(), f(key, left, right)?));
        }
        Ok(ArithmeDict::of_distinct(entries))
    }
}

/// Both values of a key, or the error that names it.
pub(crate) fn both<V, W>(key: &dyn Debug, left: Option<V>, right: Option<W>) -> Result<(V, W)> {
    let missing = |side| Error::MissingKey {
        key: format!("{key:?}"),
        side,
    };
    Ok((
        left.ok_or_else(|| missing("left"))?,
        right.ok_or_else(|| missing("right"))?,
    ))
}
