//! Quantiles, by selection.

use crate::Float;

/// Which value a [`quantile`] is when its share falls between two ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QuantileMethod {
    /// The value with `floor(share * count)` others below it. The median of an even number of
    /// values is the upper of the two in the middle.
    Floor,
    /// The value whose rank is nearest to `share * (count - 1)`, and the upper one in a tie.
    Nearest,
    /// The mean of the values on both sides of that rank, as NumPy's `midpoint` and `median`.
    Midpoint,
}

/// The value at `share` of the way from the least of `values` to the greatest, or `None` if there
/// are none. It reorders `values`. NaN sorts as in [`f64::total_cmp`].
///
/// ```
/// use core_types::{QuantileMethod, quantile};
///
/// let mut values = [4.0, 1.0, 3.0, 2.0];
/// assert_eq!(quantile(&mut values, 0.5, QuantileMethod::Floor), Some(3.0));
/// assert_eq!(quantile(&mut values, 0.5, QuantileMethod::Midpoint), Some(2.5));
/// ```
pub fn quantile<T: Float>(values: &mut [T], share: T, method: QuantileMethod) -> Option<T> {
    let last = values.len().checked_sub(1)?;
    // In the values' own precision, on which the features of stored models depend.
    let place = |ranks: usize| (share * T::cast(ranks as f64)).as_f64();
    let rank = match method {
        QuantileMethod::Floor => place(values.len()),
        QuantileMethod::Nearest => place(last).round(),
        QuantileMethod::Midpoint => place(last).ceil(),
    };
    let rank = (rank as usize).min(last);
    let (below, &mut value, _) = values.select_nth_unstable_by(rank, T::total_order);
    if method == QuantileMethod::Midpoint
        && place(last) < rank as f64
        && let Some(lower) = below.iter().copied().max_by(T::total_order)
    {
        return Some(T::cast(value.as_f64().midpoint(lower.as_f64())));
    }
    Some(value)
}

#[cfg(test)]
mod tests {
    use super::QuantileMethod::{Floor, Midpoint, Nearest};
    use super::*;

    const VALUES: [f64; 6] = [7.0, -1.0, 30.0, 2.0, 11.0, 4.0];
    const SHARES: [f64; 6] = [0.0, 0.15, 0.4, 0.55, 0.85, 1.0];

    /// `numpy.quantile` with the methods `inverted_cdf`, `nearest` and `midpoint`.
    #[test]
    fn it_agrees_with_numpy() {
        for (method, expected) in [
            (Floor, [-1.0, -1.0, 4.0, 7.0, 30.0, 30.0]),
            (Nearest, [-1.0, 2.0, 4.0, 7.0, 11.0, 30.0]),
            (Midpoint, [-1.0, 0.5, 4.0, 5.5, 20.5, 30.0]),
        ] {
            let found = SHARES.map(|share| quantile(&mut { VALUES }, share, method).unwrap());
            assert_eq!(found, expected, "{method:?}");
        }
    }

    #[test]
    fn no_values_have_no_quantile() {
        assert_eq!(quantile::<f32>(&mut [], 0.5, Floor), None);
    }
}
