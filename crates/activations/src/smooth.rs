//! The activations built on the exponential. Each is arranged so that nothing overflows and the
//! tails keep their digits.

use crate::{Float, Real};

/// The logistic function, `1 / (1 + e⁻ˣ)`.
#[inline]
pub fn sigmoid<T: Real>(x: T) -> T {
    x.through(logistic, sigmoid_derivative)
}

/// `sigmoid(x) · (1 − sigmoid(x))`.
#[inline]
#[doc(alias = "dsigmoid")]
pub fn sigmoid_derivative<T: Float>(x: T) -> T {
    let tail = (-x.as_f64().abs()).exp();
    T::cast(tail / (1.0 + tail).powi(2))
}

/// The hyperbolic tangent.
#[inline]
pub fn tanh<T: Real>(x: T) -> T {
    x.through(f64::tanh, tanh_derivative)
}

/// `1 − tanh²(x)`.
#[inline]
#[doc(alias = "dtanh")]
pub fn tanh_derivative<T: Float>(x: T) -> T {
    T::cast(4.0 * sigmoid_derivative(2.0 * x.as_f64()))
}

/// `ln(1 + eˣ)`.
#[inline]
pub fn softplus<T: Real>(x: T) -> T {
    x.through(|x| x.max(0.0) + (-x.abs()).exp().ln_1p(), logistic)
}

/// The derivative of [`softplus`], which is [`sigmoid`].
#[inline]
#[doc(alias = "dsoftplus")]
pub fn softplus_derivative<T: Float>(x: T) -> T {
    sigmoid(x)
}

/// `x · tanh(softplus(x))`.
#[inline]
pub fn mish<T: Real>(x: T) -> T {
    x.through(|x| vanishing(x, softplus(x).tanh()), mish_derivative)
}

/// `tanh(s) + x · sigmoid(x) · (1 − tanh²(s))`, where `s = softplus(x)`.
#[inline]
#[doc(alias = "dmish")]
pub fn mish_derivative<T: Float>(x: T) -> T {
    let x = x.as_f64();
    let soft = softplus(x);
    T::cast(soft.tanh() + vanishing(x, logistic(x) * tanh_derivative(soft)))
}

#[inline]
fn logistic(x: f64) -> f64 {
    let tail = (-x.abs()).exp();
    (if x < 0.0 { tail } else { 1.0 }) / (1.0 + tail)
}

/// `x · factor`, where the factor falls faster than `x` grows, so that ∞ · 0 is 0.
#[inline]
fn vanishing(x: f64, factor: f64) -> f64 {
    if factor == 0.0 { 0.0 } else { x * factor }
}
