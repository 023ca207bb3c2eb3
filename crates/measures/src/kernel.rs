//! Kernels: similarities that are dot products in some feature space.

use crate::sums::Pair;
use crate::{Error, Float, Result, input, squared_l2_distance};

/// [`radial_kernel_with`] a `gamma` of ½.
///
/// # Errors
/// If the vectors are empty, differ in length or are not finite, or their distance overflows.
#[doc(alias = "rbf")]
pub fn radial_kernel<T: Float>(a: &[T], b: &[T]) -> Result<f64> {
    radial_kernel_with(a, b, 0.5)
}

/// The radial basis function kernel, `exp(−gamma · ‖a − b‖²)`.
///
/// # Errors
/// As [`radial_kernel`], and unless `gamma` is positive and finite.
pub fn radial_kernel_with<T: Float>(a: &[T], b: &[T], gamma: f64) -> Result<f64> {
    if !(gamma > 0.0 && gamma.is_finite()) {
        return Err(Error::invalid("gamma", gamma, "a finite number above 0"));
    }
    Ok((-gamma * squared_l2_distance(a, b)?).exp())
}

/// The quadratic kernel, `(a · b)²`.
///
/// # Errors
/// If the vectors are empty, differ in length or are not finite, or the result overflows.
pub fn polynomial_kernel<T: Float>(a: &[T], b: &[T]) -> Result<f64> {
    polynomial_kernel_with(a, b, 0.0, 2)
}

/// The polynomial kernel, `(a · b + constant)^degree`.
///
/// ```
/// assert_eq!(measures::polynomial_kernel_with(&[1.0, 2.0], &[3.0, -1.0], 1.0, 3)?, 8.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`polynomial_kernel`], and if `constant` is not finite.
pub fn polynomial_kernel_with<T: Float>(
    a: &[T],
    b: &[T],
    constant: f64,
    degree: u32,
) -> Result<f64> {
    if !constant.is_finite() {
        return Err(Error::invalid("the constant", constant, "a finite number"));
    }
    let dot = Pair::of_vectors(a, b)?.sum(|a, b| a * b)?;
    input::no_overflow((dot + constant).powf(f64::from(degree)))
}
