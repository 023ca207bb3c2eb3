//! The activations that are pieced together. NaN goes through each of them and its derivative.

use crate::{Error, Float, Real, Result};

/// The rectified linear unit, `max(x, 0)`.
#[inline]
pub fn relu<T: Real>(x: T) -> T {
    x.through(|x| if x <= 0.0 { 0.0 } else { x }, relu_derivative)
}

/// 1 above 0, and 0 up to and at 0.
#[inline]
#[doc(alias = "drelu")]
pub fn relu_derivative<T: Float>(x: T) -> T {
    T::cast(step(x.as_f64(), 0.0, 1.0))
}

/// [`Elu`] with `alpha` = 1.
#[inline]
pub fn elu<T: Real>(x: T) -> T {
    Elu::default().value(x)
}

/// The derivative of [`elu`].
#[inline]
#[doc(alias = "delu")]
pub fn elu_derivative<T: Float>(x: T) -> T {
    Elu::default().derivative(x)
}

/// [`Celu`] with `alpha` = 1, where it equals [`elu`].
#[inline]
pub fn celu<T: Real>(x: T) -> T {
    Celu::default().value(x)
}

/// The derivative of [`celu`].
#[inline]
#[doc(alias = "dcelu")]
pub fn celu_derivative<T: Float>(x: T) -> T {
    Celu::default().derivative(x)
}

/// [`Plu`] with `alpha` = 0.1 and `c` = 1.
#[inline]
pub fn plu<T: Real>(x: T) -> T {
    Plu::default().value(x)
}

/// The derivative of [`plu`].
#[inline]
#[doc(alias = "dplu")]
pub fn plu_derivative<T: Float>(x: T) -> T {
    Plu::default().derivative(x)
}

/// The exponential linear unit: `x` above 0, else `alpha · (eˣ − 1)`.
///
/// ```
/// assert_eq!(activations::Elu::new(2.0)?.value(-1000.0), -2.0);
/// # Ok::<(), activations::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elu {
    alpha: f64,
}

impl Default for Elu {
    fn default() -> Self {
        Self { alpha: 1.0 }
    }
}

impl Elu {
    /// The unit that levels off at `−alpha`.
    ///
    /// # Errors
    /// Unless `alpha` is positive and finite.
    pub fn new(alpha: f64) -> Result<Self> {
        positive("alpha", alpha).map(|alpha| Self { alpha })
    }

    /// The function at `x`.
    #[inline]
    pub fn value<T: Real>(&self, x: T) -> T {
        let value = |x: f64| if x > 0.0 { x } else { self.alpha * x.exp_m1() };
        x.through(value, |x| self.derivative(x))
    }

    /// 1 above 0, else `alpha · eˣ`.
    #[inline]
    pub fn derivative<T: Float>(&self, x: T) -> T {
        let x = x.as_f64();
        T::cast(if x > 0.0 { 1.0 } else { self.alpha * x.exp() })
    }
}

/// The continuously differentiable exponential linear unit: `x` above 0, else
/// `alpha · (exp(x / alpha) − 1)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Celu {
    alpha: f64,
}

impl Default for Celu {
    fn default() -> Self {
        Self { alpha: 1.0 }
    }
}

impl Celu {
    /// The unit that levels off at `−alpha`.
    ///
    /// # Errors
    /// Unless `alpha` is positive and finite.
    pub fn new(alpha: f64) -> Result<Self> {
        positive("alpha", alpha).map(|alpha| Self { alpha })
    }

    /// The function at `x`.
    #[inline]
    pub fn value<T: Real>(&self, x: T) -> T {
        let alpha = self.alpha;
        let value = |x: f64| {
            if x > 0.0 {
                x
            } else {
                alpha * (x / alpha).exp_m1()
            }
        };
        x.through(value, |x| self.derivative(x))
    }

    /// 1 above 0, else `exp(x / alpha)`.
    #[inline]
    pub fn derivative<T: Float>(&self, x: T) -> T {
        let x = x.as_f64();
        T::cast(if x > 0.0 { 1.0 } else { (x / self.alpha).exp() })
    }
}

/// The piecewise linear unit, `max(alpha · (x + c) − c, min(alpha · (x − c) + c, x))`: slope 1
/// from `−c` to `c`, and slope `alpha` outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plu {
    alpha: f64,
    c: f64,
}

impl Default for Plu {
    fn default() -> Self {
        Self { alpha: 0.1, c: 1.0 }
    }
}

impl Plu {
    /// The unit with the outer slope `alpha` and bends at `±c`.
    ///
    /// # Errors
    /// Unless `alpha` is from 0 to 1, and `c` is positive and finite.
    pub fn new(alpha: f64, c: f64) -> Result<Self> {
        if !(0.0..=1.0).contains(&alpha) {
            return Err(Error::invalid("alpha", alpha, "a value from 0 to 1"));
        }
        positive("c", c).map(|c| Self { alpha, c })
    }

    /// The function at `x`.
    #[inline]
    pub fn value<T: Real>(&self, x: T) -> T {
        let value = |x: f64| {
            let inner = x.clamp(-self.c, self.c);
            match self.alpha {
                // Flat outside, also at an infinite `x`.
                0.0 => inner,
                alpha => inner + alpha * (x - inner),
            }
        };
        x.through(value, |x| self.derivative(x))
    }

    /// 1 from `−c` to `c`, both included, else `alpha`.
    #[inline]
    pub fn derivative<T: Float>(&self, x: T) -> T {
        T::cast(step(x.as_f64().abs() - self.c, 1.0, self.alpha))
    }
}

#[inline]
fn step(x: f64, up_to_zero: f64, above: f64) -> f64 {
    if x > 0.0 {
        above
    } else if x <= 0.0 {
        up_to_zero
    } else {
        x
    }
}

fn positive(what: &'static str, value: f64) -> Result<f64> {
    if value > 0.0 && value.is_finite() {
        return Ok(value);
    }
    Err(Error::invalid(what, value, "a finite number above 0"))
}
