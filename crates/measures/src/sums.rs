//! Sums over two vectors, in `f64`.

use core_types::check;

use crate::{Float, Result, input};

const LANES: usize = 16;

/// Two vectors of one length, at least 1, with their names for errors.
#[derive(Clone, Copy)]
pub(crate) struct Pair<'a, T> {
    first: &'a [T],
    second: &'a [T],
    names: [&'static str; 2],
}

impl<'a, T: Float> Pair<'a, T> {
    #[inline]
    pub(crate) fn of_vectors(first: &'a [T], second: &'a [T]) -> Result<Self> {
        check::count("values in the second vector", first.len(), second.len())?;
        input::non_empty("the input", first.len())?;
        let names = ["the first vector", "the second vector"];
        Ok(Self {
            first,
            second,
            names,
        })
    }

    pub(crate) fn of_predictions(predicted: &'a [T], actual: &'a [T]) -> Result<Self> {
        input::paired(predicted.len(), actual.len())?;
        let names = ["the prediction", "the list of actual values"];
        Ok(Self {
            first: predicted,
            second: actual,
            names,
        })
    }

    /// The sum of `term` over the pairs. A NaN or infinite input has to make its term so too:
    /// the inputs are only searched for one when the sum shows the need.
    #[inline]
    pub(crate) fn sum(self, term: impl Fn(f64, f64) -> f64) -> Result<f64> {
        let sum = self.unchecked_sum(term);
        if !sum.is_finite() {
            self.check_finite()?;
        }
        input::no_overflow(sum)
    }

    #[inline]
    pub(crate) fn unchecked_sum(self, term: impl Fn(f64, f64) -> f64) -> f64 {
        if self.first.len() < LANES {
            return self.values().fold(0.0, |sum, (a, b)| sum + term(a, b));
        }
        lane_sum(self.first, self.second, term)
    }

    #[inline]
    pub(crate) fn squared_distance(self) -> Result<f64> {
        self.sum(|a, b| (a - b) * (a - b))
    }

    /// The largest absolute value of `term`.
    pub(crate) fn largest(self, term: impl Fn(f64, f64) -> f64) -> f64 {
        self.values()
            .fold(0.0, |peak, (a, b)| peak.max(term(a, b).abs()))
    }

    pub(crate) fn check_finite(self) -> Result<()> {
        check::finite_values(self.names[0], self.first)?;
        check::finite_values(self.names[1], self.second)
    }

    fn values(self) -> impl Iterator<Item = (f64, f64)> {
        (self.first.iter().zip(self.second)).map(|(a, b)| (a.as_f64(), b.as_f64()))
    }
}

/// Independent running sums, which the compiler can vectorise. Their number is fixed, so every
/// processor adds in the same order and gets the same result.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn lane_sum<T: Float, F: Fn(f64, f64) -> f64>(first: &[T], second: &[T], term: F) -> f64 {
    let (first_blocks, first_rest) = first.as_chunks::<LANES>();
    let (second_blocks, second_rest) = second.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in first_blocks.iter().zip(second_blocks) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane].as_f64(), b[lane].as_f64());
        }
    }
    let rest = first_rest.iter().zip(second_rest);
    let rest: f64 = rest.map(|(a, b)| term(a.as_f64(), b.as_f64())).sum();
    sums.iter().sum::<f64>() + rest
}
