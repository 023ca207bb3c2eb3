use core_types::{AsMatrix, Fit, Float, Predict, Result};
use serde::{Deserialize, Serialize};

/// One of two estimators, or of their two models.
///
/// An imputer whose columns have estimators of different types holds them in this, so that it
/// can be cloned, sent and saved whenever they all can.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Either<A, B> {
    /// The first type.
    First(A),
    /// The second type.
    Second(B),
}

impl<T: Float, Y, A: Fit<T, Y>, B: Fit<T, Y>> Fit<T, Y> for Either<A, B> {
    type Model = Either<A::Model, B::Model>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model> {
        match self {
            Self::First(estimator) => estimator.fit(x, y).map(Either::First),
            Self::Second(estimator) => estimator.fit(x, y).map(Either::Second),
        }
    }
}

impl<T: Float, A: Predict<T>, B: Predict<T, Output = A::Output>> Predict<T> for Either<A, B> {
    type Output = A::Output;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<A::Output>> {
        match self {
            Self::First(model) => model.predict(x),
            Self::Second(model) => model.predict(x),
        }
    }
}
