use ::linfa::{DatasetBase, traits::PredictInplace};
use core_types::{
    AsMatrix, Error, Fit, Float, Label, Matrix, Predict, PredictProba, Result, check,
};
use linfa_logistic::{FittedLogisticRegression, MultiFittedLogisticRegression};
use ndarray::{Array1, Array2};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, from_array, predict, to_array};
use crate::{classes::Classes, estimator::Estimator};

type FitFunction<T, P, M> = fn(&P, &DatasetBase<Array2<T>, Array1<usize>>) -> Result<M>;

/// Settings that fit a linfa classifier `M` to labels of any type.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct ClassifierParams<T: ::linfa::Float, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T: Float + ::linfa::Float, P, M> ClassifierParams<T, P, M> {
    /// Wraps a linfa estimator's parameters.
    pub fn new<E>(settings: P) -> Self
    where
        P: ::linfa::traits::Fit<Array2<T>, Array1<usize>, E, Object = M>,
        E: std::error::Error + From<::linfa::Error> + Send + Sync + 'static,
    {
        // A function pointer keeps linfa's error type out of this type's parameters.
        let fit = |settings: &P, data: &_| settings.fit(data).map_err(Error::foreign);
        Self { settings, fit }
    }
}

impl<T: ::linfa::Float, P: Clone, M> Clone for ClassifierParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + ::linfa::Float, L: Label, P, M> Fit<T, L> for ClassifierParams<T, P, M> {
    type Model = Classifier<M, L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("targets (one a row)", x.nrows(), y.len())?;
        let (classes, numbers) = Classes::encode(y);
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(
                &self.settings,
                &DatasetBase::new(to_array(x), Array1::from(numbers)),
            )
        })?;
        Ok(Classifier { estimator, classes })
    }
}

/// A fitted linfa classifier `M` that predicts labels `L`.
///
/// The two models of `linfa-logistic` also give probabilities.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound(deserialize = "M: Deserialize<'de>, L: Label + Deserialize<'de>"))]
pub struct Classifier<M, L> {
    estimator: Estimator<M>,
    classes: Classes<L>,
}

impl<M, L: Label> Classifier<M, L> {
    /// linfa's own model. Its class numbers are places in [`Classifier::classes`].
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }

    /// The labels seen in training, sorted.
    pub fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }
}

impl<T, M, L> Predict<T> for Classifier<M, L>
where
    T: Float + ::linfa::Float,
    M: PredictInplace<Array2<T>, Array1<usize>>,
    L: Label,
{
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        let numbers = self
            .estimator
            .answers(LIBRARY, x, |model| Ok(predict(model, x).to_vec()))?;
        self.classes.decode(numbers)
    }
}

// linfa-logistic bounds its models by a private trait, so these cannot be generic.
macro_rules! logistic_probabilities {
    ($($float:ty),*) => {$(
        impl<L: Label> PredictProba<$float>
            for Classifier<FittedLogisticRegression<$float, usize>, L>
        {
            fn classes(&self) -> &[L] {
                self.classes.as_slice()
            }

            fn predict_proba(&self, x: &dyn AsMatrix<$float>) -> Result<Matrix<$float>> {
                let x = &x.dense()?;
                let (x, classes) = (x.as_matrix(), self.classes().len());
                self.estimator.probabilities(LIBRARY, x, classes, |model, x| {
                    // linfa's positive class is the more frequent one, not the larger number.
                    let positive_class = model.labels().pos.class;
                    let positive = model.predict_probabilities(&to_array(x));
                    Ok(Matrix::from_fn(x.nrows(), 2, |row, class| {
                        let chance = positive[row];
                        if class == positive_class { chance } else { 1.0 - chance }
                    }))
                })
            }
        }

        impl<L: Label> PredictProba<$float>
            for Classifier<MultiFittedLogisticRegression<$float, usize>, L>
        {
            fn classes(&self) -> &[L] {
                self.classes.as_slice()
            }

            fn predict_proba(&self, x: &dyn AsMatrix<$float>) -> Result<Matrix<$float>> {
                let x = &x.dense()?;
                let (x, classes) = (x.as_matrix(), self.classes().len());
                self.estimator.probabilities(LIBRARY, x, classes, |model, x| {
                    Ok(from_array(&model.predict_probabilities(&to_array(x))))
                })
            }
        }
    )*};
}

logistic_probabilities!(f32, f64);
