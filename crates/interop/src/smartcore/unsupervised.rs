use ::smartcore::{
    api::{Predictor, Transformer},
    error::Failed,
    linalg::basic::matrix::DenseMatrix,
    numbers::realnum::RealNumber,
};
use core_types::{AsMatrix, Error, FitUnsupervised, Float, Matrix, Predict, Result, Transform};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, from_dense, to_dense};
use crate::estimator::Estimator;

type FitFunction<T, P, M> = fn(&DenseMatrix<T>, P) -> Result<M, Failed>;

/// Settings that fit a smartcore model `M` to rows alone.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct UnsupervisedParams<T, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T, P, M> UnsupervisedParams<T, P, M> {
    /// Pairs an estimator's `fit` function with its parameters.
    pub fn new(fit: FitFunction<T, P, M>, settings: P) -> Self {
        Self { settings, fit }
    }
}

impl<T, P: Clone, M> Clone for UnsupervisedParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + RealNumber, P: Clone, M> FitUnsupervised<T> for UnsupervisedParams<T, P, M> {
    type Model = Unsupervised<M>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(&to_dense(x)?, self.settings.clone()).map_err(Error::foreign)
        })?;
        Ok(Unsupervised { estimator })
    }
}

/// A smartcore model `M` fitted to rows alone.
///
/// One that maps rows to rows, as PCA does, is a [`Transform`]. One that finds clusters, as
/// k-means does, predicts cluster numbers.
#[derive(Debug, Serialize, Deserialize)]
pub struct Unsupervised<M> {
    estimator: Estimator<M>,
}

impl<M> Unsupervised<M> {
    /// smartcore's own model.
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }
}

impl<M> Clone for Unsupervised<M> {
    fn clone(&self) -> Self {
        Self {
            estimator: self.estimator.clone(),
        }
    }
}

impl<T, M> Transform<T> for Unsupervised<M>
where
    T: Float + RealNumber,
    M: Transformer<DenseMatrix<T>>,
{
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        self.estimator.rows(LIBRARY, x.as_matrix(), |model, x| {
            Ok(from_dense(
                &model.transform(&to_dense(x)?).map_err(Error::foreign)?,
            ))
        })
    }
}

impl<T, M> Predict<T> for Unsupervised<M>
where
    T: Float + RealNumber,
    M: Predictor<DenseMatrix<T>, Vec<usize>>,
{
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.estimator.answers(LIBRARY, x, |model| {
            model.predict(&to_dense(x)?).map_err(Error::foreign)
        })
    }
}
