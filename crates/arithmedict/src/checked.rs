//! The twins of the operators that return an error where the operator would panic or overflow.

use std::{fmt::Debug, hash::Hash, ops::BitAnd};

use num_traits::PrimInt;

use crate::join::both;
use crate::{ArithmeDict, Error, Map, Number, Operand, Result};

/// Each takes a number or a reference to a map, and fails at the first key whose result is not a
/// value of `V`. For floats, that is an infinity or NaN from finite operands.
///
/// ```
/// let counts = arithmedict::arithmedict! { "a" => 1_u8, "b" => 255 };
/// let error = counts.checked_add(1).unwrap_err();
/// assert_eq!(error.to_string(), r#"255 + 1 at key "b" has no value in its type"#);
/// ```
impl<K: Hash + Eq + Clone + Debug, V: Number> ArithmeDict<K, V> {
    /// `self + other`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn checked_add(&self, other: impl Operand<K, V>) -> Result<Self> {
        self.checked(other, V::NOTHING, "+", V::try_add)
    }

    /// `self - other`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn checked_sub(&self, other: impl Operand<K, V>) -> Result<Self> {
        self.checked(other, V::NOTHING, "-", V::try_sub)
    }

    /// `self * other`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn checked_mul(&self, other: impl Operand<K, V>) -> Result<Self> {
        self.checked(other, V::UNIT, "*", V::try_mul)
    }

    /// `self / divisor`.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] or [`Error::OutOfRange`].
    pub fn checked_div(&self, divisor: impl Operand<K, V>) -> Result<Self> {
        self.checked_quotient(divisor, "/", V::try_div)
    }

    /// [`ArithmeDict::floor_div`].
    ///
    /// # Errors
    /// [`Error::DivisionByZero`] or [`Error::OutOfRange`].
    pub fn checked_floor_div(&self, divisor: impl Operand<K, V>) -> Result<Self> {
        self.checked_quotient(divisor, "//", V::try_floor_div)
    }

    /// `self % divisor`.
    ///
    /// # Errors
    /// [`Error::MissingKey`] or [`Error::DivisionByZero`].
    pub fn checked_rem(&self, divisor: impl Operand<K, V>) -> Result<Self> {
        divisor.zip(self, |key, left, right| {
            let (left, right) = both(key, left, right)?;
            Ok(left.floored_remainder(non_zero(key, right)?))
        })
    }

    /// [`ArithmeDict::pow`].
    ///
    /// # Errors
    /// [`Error::OutOfRange`], also for an integer power that is a fraction.
    pub fn checked_pow(&self, exponent: impl Operand<K, V>) -> Result<Self> {
        self.checked(exponent, V::UNIT, "to the power", V::try_pow)
    }

    /// `-self`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn checked_neg(&self) -> Result<Self> {
        self.filled(V::NOTHING).checked_sub(self)
    }

    /// `self << bits`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], if a shift is negative, not below the width of `V`, or loses a bit.
    pub fn checked_shl(&self, bits: impl Operand<K, V>) -> Result<Self>
    where
        V: PrimInt,
    {
        self.checked(bits, V::NOTHING, "<<", |value, bits| {
            let bits = shift(bits)?;
            Some(value << bits).filter(|&shifted| shifted >> bits == value)
        })
    }

    /// `self >> bits`.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], if a shift is negative or not below the width of `V`.
    pub fn checked_shr(&self, bits: impl Operand<K, V>) -> Result<Self>
    where
        V: PrimInt,
    {
        self.checked(bits, V::NOTHING, ">>", |value, bits| {
            Some(value >> shift(bits)?)
        })
    }

    pub(crate) fn checked(
        &self,
        other: impl Operand<K, V>,
        fill: V,
        symbol: &str,
        operation: impl Fn(V, V) -> Option<V>,
    ) -> Result<Self> {
        other.zip(self, |key, left, right| {
            let (left, right) = (left.unwrap_or(fill), right.unwrap_or(fill));
            in_range(key, operation(left, right), (left, symbol, right))
        })
    }

    fn checked_quotient(
        &self,
        divisor: impl Operand<K, V>,
        symbol: &str,
        divide: impl Fn(V, V) -> Option<V>,
    ) -> Result<Self> {
        divisor.zip(self, |key, left, right| {
            let (left, right) = (left.unwrap_or(V::UNIT), right.unwrap_or(V::UNIT));
            in_range(
                key,
                divide(left, non_zero(key, right)?),
                (left, symbol, right),
            )
        })
    }
}

impl<K: Hash + Eq + Clone + Debug, V: Clone + BitAnd<Output = V>> ArithmeDict<K, V> {
    /// `self & other`.
    ///
    /// # Errors
    /// [`Error::MissingKey`].
    pub fn checked_bitand(&self, other: &impl Map<K, V>) -> Result<Self> {
        self.combine_matching(other, |left, right| left.clone() & right.clone())
    }
}

fn in_range<V: Debug>(key: &dyn Debug, result: Option<V>, operation: (V, &str, V)) -> Result<V> {
    let (left, symbol, right) = operation;
    result.ok_or_else(|| Error::OutOfRange {
        key: format!("{key:?}"),
        expression: format!("{left:?} {symbol} {right:?}"),
    })
}

fn non_zero<V: Number>(key: &dyn Debug, divisor: V) -> Result<V> {
    if divisor == V::NOTHING {
        let key = format!("{key:?}");
        return Err(Error::DivisionByZero { key });
    }
    Ok(divisor)
}

fn shift<V: PrimInt>(bits: V) -> Option<usize> {
    bits.to_usize().filter(|&bits| bits < 8 * size_of::<V>())
}
