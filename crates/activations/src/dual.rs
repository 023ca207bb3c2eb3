use std::cmp::Ordering;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_dual::{Dual64, DualNum};

/// A number that carries its derivative through arithmetic. It mixes with `f64`, and compares by
/// value alone.
///
/// ```
/// let x = activations::Dual::new(3.0, 1.0);
/// let y = 2.0 * x.powi(2) + 1.0;
/// assert_eq!((y.value(), y.slope()), (19.0, 12.0));
/// ```
// A wrapper, so that a new version of num-dual cannot break this crate's users.
#[derive(Clone, Copy, Debug)]
pub struct Dual(Dual64);

macro_rules! functions {
    ($($name:ident($($argument:ident: $kind:ty)?): $doc:literal,)*) => {$(
        #[doc = $doc]
        #[inline]
        #[must_use]
        pub fn $name(self $(, $argument: $kind)?) -> Self {
            self.leading_to(self.0.$name($($argument)?))
        }
    )*};
}

impl Dual {
    /// A value with its derivative: 1 for the variable, 0 for a constant.
    #[inline]
    pub fn new(value: f64, slope: f64) -> Self {
        Self(Dual64::new(value, slope))
    }

    /// The number itself.
    #[inline]
    pub fn value(self) -> f64 {
        self.0.re
    }

    /// Its derivative.
    #[inline]
    pub fn slope(self) -> f64 {
        self.0.eps
    }

    functions! {
        exp(): "`eˣ`.",
        exp_m1(): "`eˣ − 1`, exact near 0.",
        ln(): "The natural logarithm.",
        ln_1p(): "`ln(1 + x)`, exact near 0.",
        log2(): "The logarithm to base 2.",
        log10(): "The logarithm to base 10.",
        sqrt(): "The square root.",
        cbrt(): "The cube root.",
        recip(): "`1 / x`.",
        powi(exponent: i32): "An integer power.",
        sin(): "The sine.",
        cos(): "The cosine.",
        tan(): "The tangent.",
        asin(): "The inverse sine.",
        acos(): "The inverse cosine.",
        atan(): "The inverse tangent.",
        sinh(): "The hyperbolic sine.",
        cosh(): "The hyperbolic cosine.",
    }

    /// A real power.
    #[must_use]
    pub fn powf(self, exponent: f64) -> Self {
        // num-dual goes through a lower power, which is infinite at 0 for exponents below 3.
        let slope = match exponent {
            0.0 => 0.0,
            _ => exponent * self.value().powf(exponent - 1.0) * self.slope(),
        };
        self.leading_to(Dual64::new(self.value().powf(exponent), slope))
    }

    /// The hyperbolic tangent.
    #[must_use]
    pub fn tanh(self) -> Self {
        // num-dual divides sinh by cosh, which overflow.
        crate::tanh(self)
    }

    /// The absolute value. At 0 the slope is that of the positive side.
    #[must_use]
    pub fn abs(self) -> Self {
        if self < 0.0 { -self } else { self }
    }

    /// The larger of the two; `self` in a tie.
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if other > self { other } else { self }
    }

    /// The smaller of the two; `self` in a tie.
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if other < self { other } else { self }
    }

    /// A function of a constant is a constant, even where its own slope is infinite.
    #[inline]
    fn leading_to(self, result: Dual64) -> Self {
        Self::new(
            result.re,
            if self.slope() == 0.0 { 0.0 } else { result.eps },
        )
    }
}

/// A constant.
impl From<f64> for Dual {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0.0)
    }
}

impl Neg for Dual {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! operator {
    ($op:ident::$method:ident, $assign:ident::$assign_method:ident) => {
        impl<R: Into<Dual>> $op<R> for Dual {
            type Output = Self;

            #[inline]
            fn $method(self, other: R) -> Self {
                let other: Self = other.into();
                // The plain result, since num-dual's division rounds twice.
                let value = self.value().$method(other.value());
                Self::new(value, self.0.$method(other.0).eps)
            }
        }

        impl $op<Dual> for f64 {
            type Output = Dual;

            #[inline]
            fn $method(self, other: Dual) -> Dual {
                Dual::from(self).$method(other)
            }
        }

        impl<R: Into<Dual>> $assign<R> for Dual {
            #[inline]
            fn $assign_method(&mut self, other: R) {
                *self = (*self).$method(other);
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign);
operator!(Sub::sub, SubAssign::sub_assign);
operator!(Mul::mul, MulAssign::mul_assign);
operator!(Div::div, DivAssign::div_assign);

impl From<&Dual> for Dual {
    #[inline]
    fn from(dual: &Dual) -> Self {
        *dual
    }
}

impl<R: Into<Dual>> Sum<R> for Dual {
    fn sum<I: Iterator<Item = R>>(terms: I) -> Self {
        terms.fold(Self::from(0.0), Add::add)
    }
}

impl<R: Into<Dual>> Product<R> for Dual {
    fn product<I: Iterator<Item = R>>(factors: I) -> Self {
        factors.fold(Self::from(1.0), Mul::mul)
    }
}

impl<R: Into<Dual> + Copy> PartialEq<R> for Dual {
    #[inline]
    fn eq(&self, other: &R) -> bool {
        self.value() == (*other).into().value()
    }
}

impl<R: Into<Dual> + Copy> PartialOrd<R> for Dual {
    #[inline]
    fn partial_cmp(&self, other: &R) -> Option<Ordering> {
        self.value().partial_cmp(&(*other).into().value())
    }
}
