use ::linfa::{DatasetBase, traits::PredictInplace};
use core_types::{AsMatrix, Error, Fit, Float, Predict, Result, check};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, predict, to_array};
use crate::estimator::Estimator;

type FitFunction<T, P, M> = fn(&P, &DatasetBase<Array2<T>, Array1<T>>) -> Result<M>;

/// Settings that fit a linfa regressor `M`.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct RegressorParams<T: ::linfa::Float, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T: Float + ::linfa::Float, P, M> RegressorParams<T, P, M> {
    /// Wraps a linfa estimator's parameters.
    pub fn new<E>(settings: P) -> Self
    where
        P: ::linfa::traits::Fit<Array2<T>, Array1<T>, E, Object = M>,
        E: std::error::Error + From<::linfa::Error> + Send + Sync + 'static,
    {
        // A function pointer keeps linfa's error type out of this type's parameters.
        let fit = |settings: &P, data: &_| settings.fit(data).map_err(Error::foreign);
        Self { settings, fit }
    }
}

impl<T: ::linfa::Float, P: Clone, M> Clone for RegressorParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + ::linfa::Float, P, M> Fit<T, T> for RegressorParams<T, P, M> {
    type Model = Regressor<M>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("targets (one a row)", x.nrows(), y.len())?;
        check::finite_values("the list of targets", y)?;
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(
                &self.settings,
                &DatasetBase::new(to_array(x), Array1::from(y.to_vec())),
            )
        })?;
        Ok(Regressor { estimator })
    }
}

/// A fitted linfa regressor `M`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Regressor<M> {
    estimator: Estimator<M>,
}

impl<M> Regressor<M> {
    /// linfa's own model.
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }
}

impl<T, M> Predict<T> for Regressor<M>
where
    T: Float + ::linfa::Float,
    M: PredictInplace<Array2<T>, Array1<T>>,
{
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.estimator
            .numbers(LIBRARY, x, |model| Ok(predict(model, x).to_vec()))
    }
}
