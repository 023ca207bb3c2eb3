use std::fmt;

use core_types::{AsMatrix, Error, Fit, Float, MatrixView, Predict, Result, check};

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// An estimator made of a fit closure and a predict closure, so that a foreign library needs no
/// adapter. Both may use `?` on any error.
///
/// ```
/// use preprocess::{FitUnsupervised, FnEstimator, Imputer, Transform, rows};
///
/// let largest = FnEstimator::new(
///     |_x, y: &[f64]| Ok(y.iter().copied().fold(f64::MIN, f64::max)),
///     |model, x| Ok(vec![*model; x.nrows()]),
/// );
/// let x = rows(&[1.0, 10.0, 2.0, 30.0, 3.0, f64::NAN], 2)?;
/// assert_eq!(Imputer::params(largest).fit(&x)?.transform(&x)?[(2, 1)], 30.0);
/// # Ok::<(), preprocess::Error>(())
/// ```
#[derive(Clone)]
pub struct FnEstimator<F, P> {
    fit: F,
    predict: P,
}

impl<F, P> FnEstimator<F, P> {
    /// `fit` makes a model of any type from rows and targets; `predict` gives that model's answer
    /// for each row.
    pub fn new<T: Float, Y, M>(fit: F, predict: P) -> Self
    where
        F: Fn(MatrixView<'_, T>, &[Y]) -> Result<M, AnyError>,
        P: Fn(&M, MatrixView<'_, T>) -> Result<Vec<Y>, AnyError> + Clone,
    {
        Self { fit, predict }
    }
}

impl<T: Float, Y, M, F, P: Clone> Fit<T, Y> for FnEstimator<F, P>
where
    F: Fn(MatrixView<'_, T>, &[Y]) -> Result<M, AnyError>,
{
    type Model = FnModel<M, P>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::training_set(x, y.len())?;
        Ok(FnModel {
            model: (self.fit)(x, y).map_err(Error::Foreign)?,
            predict: self.predict.clone(),
            width: x.ncols(),
        })
    }
}

/// The fitted form of [`FnEstimator`]. It holds a closure, so it cannot be serialised.
#[derive(Clone)]
pub struct FnModel<M, P> {
    model: M,
    predict: P,
    width: usize,
}

impl<M, P> FnModel<M, P> {
    /// What the fit closure returned.
    pub fn model(&self) -> &M {
        &self.model
    }
}

impl<T: Float, Y, M, P> Predict<T> for FnModel<M, P>
where
    P: Fn(&M, MatrixView<'_, T>) -> Result<Vec<Y>, AnyError>,
{
    type Output = Y;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Y>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::model_input(x, self.width)?;
        let answers = (self.predict)(&self.model, x).map_err(Error::Foreign)?;
        check::count("predictions (one a row)", x.nrows(), answers.len())?;
        Ok(answers)
    }
}

impl<F, P> fmt::Debug for FnEstimator<F, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnEstimator").finish_non_exhaustive()
    }
}

impl<M, P> fmt::Debug for FnModel<M, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FnModel").finish_non_exhaustive()
    }
}
