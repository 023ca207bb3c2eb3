use core_types::{Float, check};

use crate::rand_core::SeedableRng;
use crate::{Error, Folds, Generator, Observations, Result, Rng};

/// Calls `evaluate(train, test, rng)` on each split of `data` and collects what it returns.
///
/// Each split gets a generator of its own, derived from `rng`. [`Summary`] condenses the scores.
///
/// ```
/// use sampling::{Error, Generator, KFold, Summary, cross_validate};
///
/// let y = [1.0, 2.0, 3.0, 4.0];
/// let folds = KFold::new(2).shuffle(false).split(y.len())?;
/// let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
/// let errors = cross_validate(
///     &y,
///     &folds,
///     |train, test, _rng| Ok::<_, Error>((mean(train) - mean(test)).abs()),
///     &mut Generator::fixed(),
/// )?;
/// assert_eq!(Summary::new(&errors)?.mean(), 2.0);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
/// If `data` has another number of observations than `folds`, or the error of the first split
/// that fails.
pub fn cross_validate<D, S, E>(
    data: &D,
    folds: &Folds,
    mut evaluate: impl FnMut(D::Subset, D::Subset, &mut Generator) -> Result<S, E>,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<S>, E>
where
    D: Observations + ?Sized,
    E: From<Error>,
{
    let splits = folds.bind(data)?.enumerate();
    let root = Generator::from_rng(rng);
    splits
        .map(|(index, (train, test))| evaluate(train, test, &mut root.stream(index)))
        .collect()
}

/// [`cross_validate`] on rayon's current thread pool, with the same result for any thread count.
///
/// # Errors
/// As [`cross_validate`]: of several failures, that of the earliest split.
#[cfg(feature = "parallel")]
pub fn par_cross_validate<D, S, E>(
    data: &D,
    folds: &Folds,
    evaluate: impl Fn(D::Subset, D::Subset, &mut Generator) -> Result<S, E> + Sync,
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<S>, E>
where
    D: Observations + Sync + ?Sized,
    S: Send,
    E: From<Error> + Send,
{
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use rayon::prelude::*;

    let splits = folds.bind(data)?;
    let root = Generator::from_rng(rng);
    // Only later splits are skipped after a failure, since an earlier one may fail too.
    let earliest_failure = AtomicUsize::new(usize::MAX);
    let run = |index| {
        (index < earliest_failure.load(Relaxed)).then(|| {
            let (train, test) = splits.parts(index);
            evaluate(train, test, &mut root.stream(index)).inspect_err(|_| {
                earliest_failure.fetch_min(index, Relaxed);
            })
        })
    };
    let outcomes: Vec<_> = (0..folds.len()).into_par_iter().filter_map(run).collect();
    outcomes.into_iter().collect()
}

/// The mean and spread of the scores of a cross-validation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    mean: f64,
    deviation: Option<f64>,
}

impl Summary {
    /// Summarises `scores`.
    ///
    /// # Errors
    /// If `scores` is empty or not finite.
    pub fn new<T: Float>(scores: &[T]) -> Result<Self> {
        let what = "the list of scores";
        if scores.is_empty() {
            return Err(Error::Empty { what });
        }
        check::finite_values(what, scores)?;
        let count = scores.len() as f64;
        let scores = || scores.iter().map(|score| score.as_f64());
        let mean = scores().sum::<f64>() / count;
        let squares: f64 = scores().map(|score| (score - mean).powi(2)).sum();
        let deviation = (count > 1.0).then(|| (squares / (count - 1.0)).sqrt());
        Ok(Self { mean, deviation })
    }

    /// The mean score.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The sample standard deviation (divided by n − 1), or `None` for a single score.
    pub fn deviation(&self) -> Option<f64> {
        self.deviation
    }
}
