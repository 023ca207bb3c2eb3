use std::ops::{Neg, Not};

use num_traits::Signed;

use crate::ArithmeDict;

macro_rules! unary_operator {
    ($op:ident::$method:ident) => {
        impl<K, V: $op> $op for ArithmeDict<K, V> {
            type Output = ArithmeDict<K, V::Output>;

            fn $method(self) -> Self::Output {
                self.into_mapped(V::$method)
            }
        }

        impl<K: Clone, V: Clone + $op> $op for &ArithmeDict<K, V> {
            type Output = ArithmeDict<K, V::Output>;

            fn $method(self) -> Self::Output {
                self.map_values(|value| value.clone().$method())
            }
        }
    };
}

unary_operator!(Neg::neg);
unary_operator!(Not::not);

impl<K: Clone, V: Signed> ArithmeDict<K, V> {
    /// The absolute value of each value. Like std's, it overflows at an integer's minimum.
    #[must_use]
    pub fn abs(&self) -> Self {
        self.map_values(V::abs)
    }
}
