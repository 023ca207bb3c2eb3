use ::smartcore::{
    api::Predictor, error::Failed, linalg::basic::matrix::DenseMatrix, metrics::distance::Distance,
    neighbors::knn_classifier::KNNClassifier, numbers::realnum::RealNumber,
    tree::decision_tree_classifier::DecisionTreeClassifier,
};
use core_types::{
    AsMatrix, Error, Fit, Float, Label, Matrix, Predict, PredictProba, Result, check,
};
use serde::{Deserialize, Serialize};

use super::{LIBRARY, from_dense, to_dense};
use crate::{classes::Classes, estimator::Estimator};

type FitFunction<T, P, M> = fn(&DenseMatrix<T>, &Vec<usize>, P) -> Result<M, Failed>;

/// Settings that fit a smartcore classifier `M` to labels of any type.
///
/// They serialise as the parameters `P` alone.
#[derive(Debug, Serialize)]
#[serde(transparent, bound = "P: Serialize")]
pub struct ClassifierParams<T, P, M> {
    settings: P,
    #[serde(skip)]
    fit: FitFunction<T, P, M>,
}

impl<T, P, M> ClassifierParams<T, P, M> {
    /// Pairs an estimator's `fit` function with its parameters.
    pub fn new(fit: FitFunction<T, P, M>, settings: P) -> Self {
        Self { settings, fit }
    }
}

impl<T, P: Clone, M> Clone for ClassifierParams<T, P, M> {
    fn clone(&self) -> Self {
        Self {
            settings: self.settings.clone(),
            fit: self.fit,
        }
    }
}

impl<T: Float + RealNumber, L: Label, P: Clone, M> Fit<T, L> for ClassifierParams<T, P, M> {
    type Model = Classifier<M, L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("targets (one a row)", x.nrows(), y.len())?;
        let (classes, numbers) = Classes::encode(y);
        let estimator = Estimator::fit(LIBRARY, x, || {
            (self.fit)(&to_dense(x)?, &numbers, self.settings.clone()).map_err(Error::foreign)
        })?;
        Ok(Classifier { estimator, classes })
    }
}

/// A fitted smartcore classifier `M` that predicts labels `L`.
///
/// Nearest neighbours and decision trees also give probabilities, as they do in smartcore.
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound(deserialize = "M: Deserialize<'de>, L: Label + Deserialize<'de>"))]
pub struct Classifier<M, L> {
    estimator: Estimator<M>,
    classes: Classes<L>,
}

impl<M, L: Label> Classifier<M, L> {
    /// smartcore's own model. Its class numbers are places in [`Classifier::classes`].
    pub fn inner(&self) -> &M {
        self.estimator.model()
    }

    /// The labels seen in training, sorted.
    pub fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }
}

impl<M, L: Clone> Clone for Classifier<M, L> {
    fn clone(&self) -> Self {
        Self {
            estimator: self.estimator.clone(),
            classes: self.classes.clone(),
        }
    }
}

impl<T, M, L> Predict<T> for Classifier<M, L>
where
    T: Float + RealNumber,
    M: Predictor<DenseMatrix<T>, Vec<usize>>,
    L: Label,
{
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        let numbers = self.estimator.answers(LIBRARY, x, |model| {
            model.predict(&to_dense(x)?).map_err(Error::foreign)
        })?;
        self.classes.decode(numbers)
    }
}

impl<T, L> PredictProba<T>
    for Classifier<DecisionTreeClassifier<T, usize, DenseMatrix<T>, Vec<usize>>, L>
where
    T: Float + RealNumber,
    L: Label,
{
    fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let (x, classes) = (x.as_matrix(), self.classes().len());
        self.estimator
            .probabilities(LIBRARY, x, classes, |model, x| {
                let probabilities = model.predict_proba(&to_dense(x)?).map_err(Error::foreign)?;
                Ok(from_dense(&probabilities).map(<T as Float>::cast))
            })
    }
}

impl<T, L, D> PredictProba<T>
    for Classifier<KNNClassifier<T, usize, DenseMatrix<T>, Vec<usize>, D>, L>
where
    T: Float + RealNumber,
    L: Label,
    D: Distance<Vec<T>>,
{
    fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let (x, classes) = (x.as_matrix(), self.classes().len());
        self.estimator
            .probabilities(LIBRARY, x, classes, |model, x| {
                let rows = model.predict_proba(&to_dense(x)?).map_err(Error::foreign)?;
                let width = rows.first().map_or(0, Vec::len);
                Ok(Matrix::from_fn(rows.len(), width, |row, class| {
                    <T as Float>::cast(rows[row][class])
                }))
            })
    }
}
