//! Dividing a range of bins into buckets of about equal weight.

use std::ops::Range;

use core_types::{Error, Result, check};

use crate::limits::{MAX_FRAME, check_size};

/// Divides a half-open range of bins into contiguous buckets of about equal total weight.
///
/// Bucket `k` ends where the running weight comes closest to `k / count` of the total. There are
/// always exactly `count` buckets, in rising order, and together they cover the range.
/// [`Bands::flat`](crate::Bands::flat) averages over them. The default is 15 buckets of `0..1025`.
///
/// ```
/// use spectrop::Buckets;
///
/// assert_eq!(Buckets::new(3, 0..9).split_by(|_| 1.0)?, [0..3, 3..6, 6..9]);
/// assert_eq!(Buckets::new(2, 0..4).split(&[3.0, 1.0, 1.0, 1.0])?, [0..1, 1..4]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buckets {
    count: usize,
    bins: Range<usize>,
    allow_empty: bool,
    reverse: bool,
}

impl Default for Buckets {
    fn default() -> Self {
        Self::new(15, 0..1025)
    }
}

impl Buckets {
    /// Settings for `count` buckets that cover `bins`.
    pub fn new(count: usize, bins: Range<usize>) -> Self {
        Self {
            count,
            bins,
            allow_empty: false,
            reverse: false,
        }
    }

    /// Whether a bucket may have no bins. By default each has at least one.
    #[must_use]
    pub fn allow_empty(mut self, allow_empty: bool) -> Self {
        self.allow_empty = allow_empty;
        self
    }

    /// Whether to fill the buckets from the highest bin down. Each bin keeps its own weight.
    #[must_use]
    pub fn reverse(mut self, reverse: bool) -> Self {
        self.reverse = reverse;
        self
    }

    /// The buckets, where bin `i` weighs `weight(i)`.
    ///
    /// # Errors
    /// As [`Buckets::split`].
    pub fn split_by(&self, weight: impl FnMut(usize) -> f64) -> Result<Vec<Range<usize>>> {
        self.check_sizes()?;
        self.split(&self.bins.clone().map(weight).collect::<Vec<_>>())
    }

    /// The buckets, given one weight for each bin of the range.
    ///
    /// # Errors
    /// If the range is empty, there are no buckets or too many for the range, or the weights have
    /// another length, are negative, not finite or all zero.
    pub fn split(&self, weights: &[f64]) -> Result<Vec<Range<usize>>> {
        self.check_sizes()?;
        check::count("weights (one a bin)", self.bins.len(), weights.len())?;
        let is_bad = |weight: &f64| !(weight.is_finite() && *weight >= 0.0);
        if let Some(index) = weights.iter().position(is_bad) {
            let found = format!("{} for bin {}", weights[index], self.bins.start + index);
            let expected = "a finite number of at least 0";
            return Err(Error::invalid("the weight", found, expected));
        }
        let mut weights = weights.to_vec();
        if self.reverse {
            weights.reverse();
        }
        let mut sizes = self.sizes(&weights)?;
        if self.reverse {
            sizes.reverse();
        }
        let mut end = self.bins.start;
        let next_bucket = |size: usize| {
            end += size;
            end - size..end
        };
        Ok(sizes.into_iter().map(next_bucket).collect())
    }

    fn check_sizes(&self) -> Result<()> {
        check_size("the number of bins", self.bins.len(), MAX_FRAME)?;
        let most = if self.allow_empty {
            MAX_FRAME
        } else {
            self.bins.len()
        };
        check_size("the number of buckets", self.count, most)
    }

    fn sizes(&self, weights: &[f64]) -> Result<Vec<usize>> {
        let total: f64 = weights.iter().sum();
        if !(total > 0.0 && total.is_finite()) {
            let expected = "a finite number above 0";
            return Err(Error::invalid("the total weight", total, expected));
        }
        let least = usize::from(!self.allow_empty);
        let mut sizes = Vec::with_capacity(self.count);
        let (mut taken, mut running) = (0, 0.0);
        for made in 1..self.count {
            let target = total / self.count as f64 * made as f64;
            let (start, limit) = (taken, weights.len() - least * (self.count - made));
            while taken < limit
                && (taken < start + least || running + weights[taken] / 2.0 <= target)
            {
                running += weights[taken];
                taken += 1;
            }
            sizes.push(taken - start);
        }
        sizes.push(weights.len() - taken);
        Ok(sizes)
    }
}
