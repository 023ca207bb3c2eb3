use ::smartcore::{
    api::Predictor, error::Failed, linalg::basic::matrix::DenseMatrix, numbers::realnum::RealNumber,
};
use core_types::{AsMatrix, Error, Fit, Float, Predict, Result, check};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, to_dense};
use crate::estimator::Estimator;

type FitFunction<T, P, M> = fn(&DenseMatrix<T>, &Vec<T>, P) -> Result<M, Failed>;

/// Settings that fit a smartcore regressor `M`.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct RegressorParams<T, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T, P, M> RegressorParams<T, P, M> {
    /// Pairs an estimator's `fit` function with its parameters.
    pub fn new(fit: FitFunction<T, P, M>, settings: P) -> Self {
        Self { settings, fit }
    }
}

impl<T, P: Clone, M> Clone for RegressorParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + RealNumber, P: Clone, M> Fit<T, T> for RegressorParams<T, P, M> {
    type Model = Regressor<M>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("targets (one a row)", x.nrows(), y.len())?;
        check::finite_values("the list of targets", y)?;
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(&to_dense(x)?, &y.to_vec(), self.settings.clone()).map_err(Error::foreign)
        })?;
        Ok(Regressor { estimator })
    }
}

/// A fitted smartcore regressor `M`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Regressor<M> {
    estimator: Estimator<M>,
}

impl<M> Regressor<M> {
    /// smartcore's own model.
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }
}

impl<M> Clone for Regressor<M> {
    fn clone(&self) -> Self {
        Self {
            estimator: self.estimator.clone(),
        }
    }
}

impl<T, M> Predict<T> for Regressor<M>
where
    T: Float + RealNumber,
    M: Predictor<DenseMatrix<T>, Vec<T>>,
{
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.estimator.numbers(LIBRARY, x, |model| {
            model.predict(&to_dense(x)?).map_err(Error::foreign)
        })
    }
}
