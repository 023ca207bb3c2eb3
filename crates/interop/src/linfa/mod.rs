//! linfa 0.8 estimators behind the core traits.
//!
//! Wrap an estimator's parameters in [`ClassifierParams`], [`RegressorParams`] or
//! [`UnsupervisedParams`]. To store a model, turn on the `serde` feature of its linfa crate.

mod classifier;
mod regressor;
mod unsupervised;

pub use classifier::{Classifier, ClassifierParams};
pub use regressor::{Regressor, RegressorParams};
pub use unsupervised::{Unsupervised, UnsupervisedParams};

use ::linfa::traits::PredictInplace;
use core_types::{Float, Matrix, MatrixView};
use ndarray::Array2;

const LIBRARY: &str = "linfa";

/// A row-major copy, the only layout that all of linfa's algorithms take.
fn to_array<T: Float>(x: MatrixView<'_, T>) -> Array2<T> {
    Array2::from_shape_fn(x.shape(), |place| x[place])
}

fn from_array<T: Float>(x: &Array2<T>) -> Matrix<T> {
    Matrix::from_row_iterator(x.nrows(), x.ncols(), x.iter().copied())
}

fn predict<T, Y, M>(model: &M, x: MatrixView<'_, T>) -> Y
where
    T: Float + ::linfa::Float,
    M: PredictInplace<Array2<T>, Y>,
{
    let x = to_array(x);
    let mut answers = model.default_target(&x);
    model.predict_inplace(&x, &mut answers);
    answers
}
