//! Functions of a whole vector of scores. Each subtracts the largest score before it takes
//! exponentials, and works in `f64`.

use core_types::check;

use crate::{Error, Float, Matrix, Result};

const SCORES: &str = "the list of scores";

/// `ln Σ exp(xᵢ)`, without overflow.
///
/// ```
/// assert_eq!(activations::log_sum_exp(&[1000.0, 1000.0])?, 1000.0 + 2.0_f64.ln());
/// # Ok::<(), activations::Error>(())
/// ```
///
/// # Errors
/// If `x` is empty or holds NaN or +∞. A score of −∞ adds nothing; if all are, so is the result.
#[doc(alias = "lse", alias = "logsumexp")]
pub fn log_sum_exp<T: Float>(x: &[T]) -> Result<T> {
    let peak = largest(x)?;
    if peak == f64::NEG_INFINITY {
        return Ok(T::cast(peak));
    }
    Ok(T::cast(peak + log_sum_below(x, peak)))
}

/// The probabilities `exp(xᵢ) / Σ exp(xⱼ)`. A score of −∞ gets probability 0.
///
/// ```
/// assert_eq!(activations::softmax(&[1000.0_f32, 1000.0, -1000.0])?, [0.5, 0.5, 0.0]);
/// # Ok::<(), activations::Error>(())
/// ```
///
/// # Errors
/// If `x` is empty, holds NaN or +∞, or has no finite score.
pub fn softmax<T: Float>(x: &[T]) -> Result<Vec<T>> {
    softmax_with(x, T::one())
}

/// [`softmax`] of `beta · x`. `beta` is the inverse of the temperature.
///
/// # Errors
/// As [`softmax`], and if `beta` is negative or not finite.
pub fn softmax_with<T: Float>(x: &[T], beta: T) -> Result<Vec<T>> {
    let beta = beta.as_f64();
    if !(0.0..f64::INFINITY).contains(&beta) {
        return Err(Error::invalid("beta", beta, "a finite number, 0 or more"));
    }
    let mut probabilities = x.to_vec();
    normalise(&mut probabilities, finite_peak(x)?, beta);
    Ok(probabilities)
}

/// [`softmax`] that overwrites `x` and allocates nothing.
///
/// # Errors
/// As [`softmax`]; `x` is then unchanged.
pub fn softmax_in_place<T: Float>(x: &mut [T]) -> Result<()> {
    normalise(x, finite_peak(x)?, 1.0);
    Ok(())
}

/// [`softmax`] that writes to `output` and allocates nothing.
///
/// # Errors
/// As [`softmax`], and if `output` has another length than `x`; `output` is then unchanged.
pub fn softmax_into<T: Float>(x: &[T], output: &mut [T]) -> Result<()> {
    check::count("output values", x.len(), output.len())?;
    let peak = finite_peak(x)?;
    output.copy_from_slice(x);
    normalise(output, peak, 1.0);
    Ok(())
}

/// The logarithm of [`softmax`], exact also where the probability rounds to 0 or 1.
///
/// # Errors
/// As [`softmax`].
pub fn log_softmax<T: Float>(x: &[T]) -> Result<Vec<T>> {
    let peak = finite_peak(x)?;
    let log_sum = log_sum_below(x, peak);
    let log_probability = |score: &T| T::cast(score.as_f64() - peak - log_sum);
    Ok(x.iter().map(log_probability).collect())
}

/// The Jacobian of [`softmax_with`]: entry `(i, j)` is `beta · pᵢ · (δᵢⱼ − pⱼ)`.
///
/// # Errors
/// As [`softmax_with`].
#[doc(alias = "dsoftmax")]
pub fn softmax_derivative<T: Float>(x: &[T], beta: T) -> Result<Matrix<T>> {
    let p = softmax_with(x, beta)?;
    Ok(Matrix::from_fn(p.len(), p.len(), |i, j| {
        // The others' sum keeps the digits that 1 − pᵢ loses when pᵢ is near 1.
        let others = || p[..i].iter().chain(&p[i + 1..]).map(|p| p.as_f64()).sum();
        beta * p[i] * if i == j { T::cast(others()) } else { -p[j] }
    }))
}

fn largest<T: Float>(x: &[T]) -> Result<f64> {
    if x.is_empty() {
        return Err(Error::Empty { what: SCORES });
    }
    let mut peak = f64::NEG_INFINITY;
    for (row, value) in x.iter().map(|score| score.as_f64()).enumerate() {
        if value.is_nan() || value == f64::INFINITY {
            return Err(Error::NotFinite {
                what: SCORES,
                row,
                column: 0,
                value,
            });
        }
        peak = peak.max(value);
    }
    Ok(peak)
}

fn finite_peak<T: Float>(x: &[T]) -> Result<f64> {
    match largest(x)? {
        f64::NEG_INFINITY => Err(Error::invalid("every score", "-inf", "a finite one")),
        peak => Ok(peak),
    }
}

/// `ln Σ exp(xᵢ − peak)`. The peak's own 1 stays out of the sum, or it would swamp small terms.
fn log_sum_below<T: Float>(x: &[T], peak: f64) -> f64 {
    let (mut peaks, mut rest) = (0.0, 0.0);
    for score in x.iter().map(|score| score.as_f64()) {
        if score == peak {
            peaks += 1.0;
        } else {
            rest += (score - peak).exp();
        }
    }
    f64::ln_1p(peaks - 1.0 + rest)
}

fn normalise<T: Float>(x: &mut [T], peak: f64, beta: f64) {
    let mut total = 0.0;
    for score in x.iter_mut() {
        let weight = match score.as_f64() {
            f64::NEG_INFINITY => 0.0,
            // Halved, the gap cannot overflow, and so a `beta` of 0 cannot make it NaN.
            score => (beta * (score / 2.0 - peak / 2.0) * 2.0).exp(),
        };
        total += weight;
        *score = T::cast(weight);
    }
    for weight in x {
        *weight = T::cast(weight.as_f64() / total);
    }
}
