use ::linfa::{DatasetBase, traits::PredictInplace};
use core_types::{AsMatrix, Error, FitUnsupervised, Float, Matrix, Predict, Result, Transform};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, from_array, predict, to_array};
use crate::estimator::Estimator;

type FitFunction<T, P, M> = fn(&P, &DatasetBase<Array2<T>, Array1<()>>) -> Result<M>;

/// Settings that fit a linfa model `M` to rows alone.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct UnsupervisedParams<T: ::linfa::Float, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T: Float + ::linfa::Float, P, M> UnsupervisedParams<T, P, M> {
    /// Wraps a linfa estimator's parameters.
    pub fn new<E>(settings: P) -> Self
    where
        P: ::linfa::traits::Fit<Array2<T>, Array1<()>, E, Object = M>,
        E: std::error::Error + From<::linfa::Error> + Send + Sync + 'static,
    {
        // A function pointer keeps linfa's error type out of this type's parameters.
        let fit = |settings: &P, data: &_| settings.fit(data).map_err(Error::foreign);
        Self { settings, fit }
    }
}

impl<T: ::linfa::Float, P: Clone, M> Clone for UnsupervisedParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + ::linfa::Float, P, M> FitUnsupervised<T> for UnsupervisedParams<T, P, M> {
    type Model = Unsupervised<M>;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(
                &self.settings,
                &DatasetBase::new(to_array(x), Array1::from_elem(x.nrows(), ())),
            )
        })?;
        Ok(Unsupervised { estimator })
    }
}

/// A linfa model `M` fitted to rows alone.
///
/// One that maps rows to rows, as PCA does, is a [`Transform`]. One that finds clusters, as
/// k-means does, predicts cluster numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unsupervised<M> {
    estimator: Estimator<M>,
}

impl<M> Unsupervised<M> {
    /// linfa's own model.
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }
}

impl<T, M> Transform<T> for Unsupervised<M>
where
    T: Float + ::linfa::Float,
    M: PredictInplace<Array2<T>, Array2<T>>,
{
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        self.estimator.rows(LIBRARY, x.as_matrix(), |model, x| {
            Ok(from_array(&predict(model, x)))
        })
    }
}

impl<T, M> Predict<T> for Unsupervised<M>
where
    T: Float + ::linfa::Float,
    M: PredictInplace<Array2<T>, Array1<usize>>,
{
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.estimator
            .answers(LIBRARY, x, |model| Ok(predict(model, x).to_vec()))
    }
}
