//! smartcore 0.7 estimators behind the core traits.
//!
//! Give an estimator's `fit` function and its parameters to [`ClassifierParams`],
//! [`RegressorParams`] or [`UnsupervisedParams`].

mod classifier;
mod regressor;
mod unsupervised;

pub use classifier::{Classifier, ClassifierParams};
pub use regressor::{Regressor, RegressorParams};
pub use unsupervised::{Unsupervised, UnsupervisedParams};

use ::smartcore::linalg::basic::{arrays::Array, matrix::DenseMatrix};
use core_types::{Error, Float, Matrix, MatrixView, Result};

const LIBRARY: &str = "smartcore";

fn to_dense<T: Float>(x: MatrixView<'_, T>) -> Result<DenseMatrix<T>> {
    let column_major = x.iter().copied().collect();
    DenseMatrix::new(x.nrows(), x.ncols(), column_major, true).map_err(Error::foreign)
}

fn from_dense<T: Float>(x: &DenseMatrix<T>) -> Matrix<T> {
    let (height, width) = x.shape();
    Matrix::from_fn(height, width, |row, column| *x.get((row, column)))
}
