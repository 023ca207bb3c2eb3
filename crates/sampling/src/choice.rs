use std::collections::HashMap;

use core_types::check;

use crate::observations::non_empty;
use crate::{Error, Observations, Result, Rng, Shaped, draw};

/// One of `items`, each as likely as the others. [`Choice`] draws several, and takes weights.
///
/// # Errors
/// If `items` is empty.
pub fn choice<'a, T>(items: &'a [T], rng: &mut (impl Rng + ?Sized)) -> Result<&'a T> {
    if items.is_empty() {
        return Err(Error::Empty { what: "the data" });
    }
    Ok(&items[draw::below(items.len(), rng)])
}

/// A random sample of a given size: uniform and with replacement, unless set otherwise.
///
/// ```
/// use sampling::{Choice, Generator};
///
/// let mut rng = Generator::fixed();
/// let mut drawn = Choice::new(3)
///     .replace(false)
///     .weights(&[0.1, 0.0, 0.3, 0.6, 0.0])
///     .sample(&(0..5), &mut rng)?;
/// drawn.sort();
/// assert_eq!(drawn, [0, 2, 3]);
/// # Ok::<(), sampling::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Choice<'a> {
    size: usize,
    shape: Option<&'a [usize]>,
    replace: bool,
    weights: Option<&'a [f64]>,
}

impl<'a> Choice<'a> {
    /// A sample of `size` observations.
    pub fn new(size: usize) -> Self {
        Self {
            size,
            shape: None,
            replace: true,
            weights: None,
        }
    }

    /// A sample that fills `shape`, for [`Choice::sample_shaped`].
    ///
    /// ```
    /// use sampling::{Choice, Generator};
    ///
    /// let drawn = Choice::shaped(&[2, 3]).sample_shaped(&["hum", "hiss"], &mut Generator::fixed())?;
    /// assert_eq!(drawn.rows().map(<[_]>::len).collect::<Vec<_>>(), [3, 3]);
    /// # Ok::<(), sampling::Error>(())
    /// ```
    pub fn shaped(shape: &'a [usize]) -> Self {
        let size = shape.iter().copied().fold(1, usize::saturating_mul);
        Self {
            shape: Some(shape),
            ..Self::new(size)
        }
    }

    /// Whether an observation can be drawn more than once. The default is `true`.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// One weight for each observation; they need not sum to 1. Without replacement, each draw
    /// follows the weights of the observations that are left.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        let weights = Some(weights);
        Self { weights, ..self }
    }

    /// Draws the sample, in the order of the draws. Pass `&(0..n)` to draw indices.
    ///
    /// # Errors
    /// If `data` is empty; if the weights are not one an observation, or are negative, not finite
    /// or all 0; or if, without replacement, fewer observations can be drawn than are asked for.
    pub fn sample<D: Observations + ?Sized>(
        &self,
        data: &D,
        mut rng: &mut (impl Rng + ?Sized),
    ) -> Result<D::Subset> {
        Ok(data.subset(&self.indices(non_empty(data)?, &mut rng)?))
    }

    /// Draws the sample from a list or a range, and arranges it in its shape.
    ///
    /// # Errors
    /// As [`Choice::sample`].
    pub fn sample_shaped<T, D: Observations<Subset = Vec<T>> + ?Sized>(
        &self,
        data: &D,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Shaped<T>> {
        Ok(Shaped {
            shape: self.shape.unwrap_or(&[self.size]).to_vec(),
            values: self.sample(data, rng)?,
        })
    }

    fn indices(&self, population: usize, rng: &mut dyn Rng) -> Result<Vec<usize>> {
        let available = match self.weights {
            Some(weights) => count_positive(weights, population)?,
            None => population,
        };
        if !self.replace && self.size > available {
            let expected = format!("at most the {available} that can be drawn without replacement");
            return Err(Error::invalid("the sample size", self.size, expected));
        }
        let mut drawn = Vec::new();
        drawn
            .try_reserve_exact(self.size)
            .map_err(|_| Error::invalid("the sample size", self.size, "one that fits in memory"))?;
        match (self.weights, self.replace) {
            (None, true) => drawn.extend((0..self.size).map(|_| draw::below(population, rng))),
            (None, false) => drawn.extend(distinct(population, rng).take(self.size)),
            (Some(weights), true) => drawn.extend(weighted(weights, rng).take(self.size)),
            (Some(weights), false) => drawn.extend(weighted_distinct(weights, self.size, rng)),
        }
        Ok(drawn)
    }
}

fn count_positive(weights: &[f64], population: usize) -> Result<usize> {
    check::count("weights", population, weights.len())?;
    check::finite_values("the list of weights", weights)?;
    if let Some(weight) = weights.iter().find(|&&weight| weight < 0.0) {
        return Err(Error::invalid("a weight", weight, "0 or more"));
    }
    match weights.iter().filter(|&&weight| weight > 0.0).count() {
        0 => Err(Error::invalid("every weight", 0, "at least one above 0")),
        positive => Ok(positive),
    }
}

/// A Fisher-Yates shuffle that stores only what it moved, so a huge population costs nothing.
fn distinct(population: usize, rng: &mut dyn Rng) -> impl Iterator<Item = usize> {
    let mut moved = HashMap::new();
    (0..population).map(move |first| {
        let pick = first + draw::below(population - first, rng);
        let displaced = moved.get(&first).copied().unwrap_or(first);
        moved.insert(pick, displaced).unwrap_or(pick)
    })
}

fn weighted(weights: &[f64], rng: &mut dyn Rng) -> impl Iterator<Item = usize> {
    // Scaled by the largest, the sum neither overflows nor loses digits among subnormals.
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let mut total = 0.0;
    let running_sum = |weight| {
        total += weight / largest;
        total
    };
    let ends: Vec<f64> = weights.iter().map(running_sum).collect();
    std::iter::repeat_with(move || {
        let point = draw::unit(rng) * total;
        ends.partition_point(|&end| end <= point)
    })
}

/// A race of exponential clocks, each with its weight as its rate: they ring in the order of
/// successive weighted draws. Logarithms keep extreme weights apart.
fn weighted_distinct(
    weights: &[f64],
    size: usize,
    rng: &mut dyn Rng,
) -> impl Iterator<Item = usize> {
    let mut clocks: Vec<(f64, usize)> = (weights.iter().zip(0..))
        .filter(|&(&weight, _)| weight > 0.0)
        .map(|(weight, index)| ((-draw::unit(rng).ln()).ln() - weight.ln(), index))
        .collect();
    let earlier = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if size < clocks.len() {
        clocks.select_nth_unstable_by(size, earlier);
        clocks.truncate(size);
    }
    clocks.sort_unstable_by(earlier);
    clocks.into_iter().map(|(_, index)| index)
}
