//! The operators that Rust has no symbol for.

use std::{convert::Infallible, fmt::Debug, hash::Hash};

use crate::error::or_panic;
use crate::{ArithmeDict, Number, Operand};

/// Each takes a number or a reference to a map. A missing key counts as 1.
impl<K: Hash + Eq + Clone, V: Number> ArithmeDict<K, V> {
    /// Division that gives floats, also from integers: Python's `/`.
    ///
    /// ```
    /// use arithmedict::arithmedict;
    ///
    /// let counts = arithmedict! { "a" => 1, "b" => 3 };
    /// assert_eq!(counts.true_div(counts.total()), arithmedict! { "a" => 0.25, "b" => 0.75 });
    /// ```
    #[must_use]
    pub fn true_div(&self, divisor: impl Operand<K, V>) -> ArithmeDict<K, f64> {
        self.divided(divisor, |left, right| left.widened() / right.widened())
    }

    /// Division that rounds down: Python's `//`.
    ///
    /// # Panics
    /// Where integer `/` does: at a divisor of 0, and on overflow.
    #[must_use]
    pub fn floor_div(&self, divisor: impl Operand<K, V>) -> Self {
        self.divided(divisor, V::floored_quotient)
    }

    /// Each value to the power `exponent`: Python's `**`.
    ///
    /// # Panics
    /// If an integer power overflows or is a fraction.
    #[must_use]
    #[track_caller]
    pub fn pow(&self, exponent: impl Operand<K, V>) -> Self
    where
        K: Debug,
    {
        or_panic(self.checked(exponent, V::UNIT, "to the power", V::raised))
    }

    fn divided<U>(
        &self,
        divisor: impl Operand<K, V>,
        divide: impl Fn(V, V) -> U,
    ) -> ArithmeDict<K, U> {
        let Ok(quotient) = divisor.zip(self, |_, left, right| {
            Ok::<_, Infallible>(divide(left.unwrap_or(V::UNIT), right.unwrap_or(V::UNIT)))
        });
        quotient
    }
}
