use crate::{Dual, Float};

/// What an activation function takes: `f32`, `f64`, or a [`Dual`] to differentiate through it.
pub trait Real: sealed::Convert {}

mod sealed {
    use crate::Dual;

    pub trait Convert: Copy {
        /// A float becomes a constant, and the compiler drops the work on its unused slope.
        fn to_dual(self) -> Dual;

        fn from_dual(dual: Dual) -> Self;

        /// Applies a function whose derivative is known.
        fn through(self, f: impl Fn(f64) -> f64, derivative: impl Fn(f64) -> f64) -> Self;
    }
}

impl<T: Float> Real for T {}

impl<T: Float> sealed::Convert for T {
    #[inline]
    fn to_dual(self) -> Dual {
        Dual::from(self.as_f64())
    }

    #[inline]
    fn from_dual(dual: Dual) -> Self {
        T::cast(dual.value())
    }

    #[inline]
    fn through(self, f: impl Fn(f64) -> f64, _: impl Fn(f64) -> f64) -> Self {
        T::cast(f(self.as_f64()))
    }
}

impl Real for Dual {}

impl sealed::Convert for Dual {
    fn to_dual(self) -> Dual {
        self
    }

    fn from_dual(dual: Dual) -> Self {
        dual
    }

    fn through(self, f: impl Fn(f64) -> f64, derivative: impl Fn(f64) -> f64) -> Self {
        Dual::new(f(self.value()), derivative(self.value()) * self.slope())
    }
}
