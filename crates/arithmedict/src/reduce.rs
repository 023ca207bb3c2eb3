//! From many values to one, and from many maps to one.

use std::hash::Hash;
use std::iter::{Product, Sum};
use std::ops::{Add, Mul};

use crate::{ArithmeDict, Error, Map, Number, Result};

/// The mean of several maps over the union of their keys. A missing key counts as 0, so the mean
/// of probability distributions is one too.
///
/// ```
/// use arithmedict::{arithmedict, mean_dicts};
///
/// let votes = [arithmedict! { "dog" => 1.0 }, arithmedict! { "dog" => 0.5, "rain" => 0.5 }];
/// assert_eq!(mean_dicts(&votes)?, arithmedict! { "dog" => 0.75, "rain" => 0.25 });
/// # Ok::<(), arithmedict::Error>(())
/// ```
///
/// # Errors
/// [`Error::Empty`], if there is no map.
pub fn mean_dicts<'a, K, V, M>(maps: impl IntoIterator<Item = &'a M>) -> Result<ArithmeDict<K, f64>>
where
    K: Hash + Eq + Clone,
    V: Number,
    M: Map<K, V> + 'a,
{
    let mut sums = ArithmeDict::<K, f64>::new();
    let mut count = 0_u64;
    for map in maps {
        count += 1;
        let mut next = 0;
        for (key, value) in map.pairs() {
            let known = sums.position_after(key, &mut next);
            let position = known.unwrap_or_else(|| sums.push(key.clone(), 0.0));
            sums.entries[position].1 += value.widened();
        }
    }
    match count {
        0 => Err(Error::Empty),
        _ => Ok(sums / count as f64),
    }
}

impl<K, V: Clone + Sum> ArithmeDict<K, V> {
    /// The sum of the values.
    #[doc(alias = "sum")]
    pub fn total(&self) -> V {
        self.values().cloned().sum()
    }
}

/// The map as a sparse vector. Sums are taken in `f64`, so counts cannot overflow.
impl<K: Hash + Eq, V: Number> ArithmeDict<K, V> {
    /// The sum of the products of the values that share a key. It visits only the smaller map.
    pub fn dot<W: Number>(&self, other: &impl Map<K, W>) -> f64 {
        let product = |left: &V, right: &W| left.widened() * right.widened();
        if self.len() <= other.pairs().len() {
            sum((self.iter()).filter_map(|(key, left)| Some(product(left, other.value_of(key)?))))
        } else {
            sum((other.pairs()).filter_map(|(key, right)| Some(product(self.get(key)?, right))))
        }
    }

    /// The sum of the absolute values.
    pub fn l1_norm(&self) -> f64 {
        sum(magnitudes(self))
    }

    /// The square root of the sum of the squares.
    pub fn l2_norm(&self) -> f64 {
        l2_norm(self)
    }

    /// The largest absolute value; 0 for an empty map.
    pub fn max_norm(&self) -> f64 {
        max_norm(self)
    }

    /// The cosine of the angle between two maps, or `None` if either is all zeros.
    ///
    /// ```
    /// use arithmedict::ArithmeDict;
    ///
    /// let words = |text: &'static str| ArithmeDict::counts(text.split(' '));
    /// assert_eq!(words("a b c d").cosine_similarity(&words("c d e f")), Some(0.5));
    /// ```
    pub fn cosine_similarity<W: Number>(&self, other: &impl Map<K, W>) -> Option<f64> {
        let (own_norm, other_norm) = (l2_norm(self), l2_norm(other));
        // Scaled before they are multiplied, the values can neither overflow nor vanish.
        let product = |(key, right): (&K, &W)| {
            Some(self.get(key)?.widened() / own_norm * (right.widened() / other_norm))
        };
        (own_norm != 0.0 && other_norm != 0.0)
            .then(|| sum(other.pairs().filter_map(product)).clamp(-1.0, 1.0))
    }
}

/// std's empty float sum is −0, which would print as such.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, Add::add)
}

fn magnitudes<'a, K: 'a, V: Number + 'a>(map: &'a impl Map<K, V>) -> impl Iterator<Item = f64> {
    map.pairs().map(|(_, value)| value.widened().abs())
}

fn max_norm<K, V: Number>(map: &impl Map<K, V>) -> f64 {
    // Unlike `f64::max`, this order lets a NaN through.
    magnitudes(map).max_by(f64::total_cmp).unwrap_or(0.0)
}

fn l2_norm<K, V: Number>(map: &impl Map<K, V>) -> f64 {
    let scaled_squares = |scale: f64| sum(magnitudes(map).map(|value| (value / scale).powi(2)));
    let squares = scaled_squares(1.0);
    if squares.is_normal() {
        return squares.sqrt();
    }
    match max_norm(map) {
        largest if largest > 0.0 && largest.is_finite() => largest * scaled_squares(largest).sqrt(),
        largest => largest,
    }
}

macro_rules! fold_maps {
    ($fold:ident::$method:ident, $op:ident::$apply:ident) => {
        impl<K: Hash + Eq + Clone, V: Clone + $op<Output = V>> $fold for ArithmeDict<K, V> {
            fn $method<I: Iterator<Item = Self>>(maps: I) -> Self {
                maps.reduce(<Self as $op>::$apply).unwrap_or_default()
            }
        }

        impl<'a, K: Hash + Eq + Clone, V: Clone + $op<Output = V>> $fold<&'a Self>
            for ArithmeDict<K, V>
        {
            fn $method<I: Iterator<Item = &'a Self>>(maps: I) -> Self {
                maps.fold(Self::new(), <Self as $op<&Self>>::$apply)
            }
        }
    };
}

fold_maps!(Sum::sum, Add::add);
fold_maps!(Product::product, Mul::mul);
