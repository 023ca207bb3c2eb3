//! Functions of a whole vector of scores. Each subtracts the largest score before it takes
//! exponentials, and works in `f64`.

use core_types::check;

use crate::{Dual, Error, Float, Matrix, Real, Result};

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
pub fn log_sum_exp<T: Real>(x: &[T]) -> Result<T> {
    let peak = largest(x)?;
    if peak == f64::NEG_INFINITY {
        return Ok(T::from_dual(peak.into()));
    }
    Ok(T::from_dual(peak + log_sum_below(x, peak)))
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
pub fn softmax<T: Real>(x: &[T]) -> Result<Vec<T>> {
    softmax_with(x, T::from_dual(1.0.into()))
}

/// [`softmax`] of `beta · x`. `beta` is the inverse of the temperature.
///
/// # Errors
/// As [`softmax`], and if `beta` is negative or not finite.
pub fn softmax_with<T: Real>(x: &[T], beta: T) -> Result<Vec<T>> {
    let beta = beta.to_dual();
    if !(0.0..f64::INFINITY).contains(&beta.value()) {
        return Err(Error::invalid(
            "beta",
            beta.value(),
            "a finite number, 0 or more",
        ));
    }
    let mut probabilities = x.to_vec();
    normalise(&mut probabilities, finite_peak(x)?, beta);
    Ok(probabilities)
}

/// [`softmax`] that overwrites `x` and allocates nothing.
///
/// # Errors
/// As [`softmax`]; `x` is then unchanged.
pub fn softmax_in_place<T: Real>(x: &mut [T]) -> Result<()> {
    normalise(x, finite_peak(x)?, 1.0.into());
    Ok(())
}

/// [`softmax`] that writes to `output` and allocates nothing.
///
/// # Errors
/// As [`softmax`], and if `output` has another length than `x`; `output` is then unchanged.
pub fn softmax_into<T: Real>(x: &[T], output: &mut [T]) -> Result<()> {
    check::count("output values", x.len(), output.len())?;
    let peak = finite_peak(x)?;
    output.copy_from_slice(x);
    normalise(output, peak, 1.0.into());
    Ok(())
}

/// The logarithm of [`softmax`], exact also where the probability rounds to 0 or 1.
///
/// # Errors
/// As [`softmax`].
pub fn log_softmax<T: Real>(x: &[T]) -> Result<Vec<T>> {
    let peak = finite_peak(x)?;
    let log_sum = log_sum_below(x, peak);
    let log_probability = |score: &T| T::from_dual(score.to_dual() - peak - log_sum);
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

fn largest<T: Real>(x: &[T]) -> Result<f64> {
    if x.is_empty() {
        return Err(Error::Empty { what: SCORES });
    }
    let mut peak = f64::NEG_INFINITY;
    for (row, value) in x.iter().map(|score| score.to_dual().value()).enumerate() {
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

fn finite_peak<T: Real>(x: &[T]) -> Result<f64> {
    match largest(x)? {
        f64::NEG_INFINITY => Err(Error::invalid("every score", "-inf", "a finite one")),
        peak => Ok(peak),
    }
}

/// `ln Σ exp(xᵢ − peak)`. The peak's own 1 stays out of the sum, or it would swamp small terms.
fn log_sum_below<T: Real>(x: &[T], peak: f64) -> Dual {
    let (mut peaks, mut rest) = (0.0, Dual::from(0.0));
    for gap in x.iter().map(|score| score.to_dual() - peak) {
        if gap == 0.0 {
            peaks += 1.0;
            rest += gap;
        } else {
            rest += gap.exp();
        }
    }
    (peaks - 1.0 + rest).ln_1p()
}

fn normalise<T: Real>(x: &mut [T], peak: f64, beta: Dual) {
    let mut total = Dual::from(0.0);
    for score in x.iter_mut() {
        let weight = if score.to_dual() == f64::NEG_INFINITY {
            Dual::from(0.0)
        } else {
            // Halved, the gap cannot overflow, and so a `beta` of 0 cannot make it NaN.
            (beta * (score.to_dual() * 0.5 - peak * 0.5) * 2.0).exp()
        };
        total += weight;
        *score = T::from_dual(weight);
    }
    for weight in x {
        *weight = T::from_dual(weight.to_dual() / total);
    }
}
