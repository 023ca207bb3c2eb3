use std::{fmt::Debug, hash::Hash};

use crate::{AsMatrix, ColumnChange, Error, Float, Matrix, Result, row};

/// Anything that can name a class: an integer, a `bool`, a string, an enum.
pub trait Label: Clone + Ord + Hash + Debug + Send + Sync {}

impl<L: Clone + Ord + Hash + Debug + Send + Sync> Label for L {}

/// A type that names its own type tag, so that a model store can save and load it.
///
/// The tag is stored with the model and compared on loading. It is plain text, so it survives a
/// new compiler and a renamed or moved type. Every fitted model of the earmark crates has one.
pub trait Tagged {
    /// The tag, such as `"acme.pump-classifier"`. Once models are saved under it, keep it.
    const TYPE_TAG: &'static str;
}

/// Settings that learn a model from rows and one target a row.
///
/// `Y` is `T` for a regressor and a [`Label`] for a classifier. Settings that need randomness
/// hold a seed, so fitting twice gives the same model.
pub trait Fit<T: Float, Y> {
    /// The fitted model.
    type Model;

    /// Learns a model that maps the rows of `x` to `y`.
    ///
    /// # Errors
    /// If `x` is empty or not finite, `y` has another length, or a setting does not suit the data.
    fn fit(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<Self::Model>;

    /// Learns a model, and gives it with its transform of the same rows.
    ///
    /// # Errors
    /// As [`Fit::fit`] and [`Transform::transform`].
    fn fit_transform(&self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<(Self::Model, Matrix<T>)>
    where
        Self::Model: Transform<T>,
    {
        let x = x.dense()?;
        let model = self.fit(&x, y)?;
        model.transform(&x).map(|rows| (model, rows))
    }
}

/// Settings that learn a model from rows alone.
pub trait FitUnsupervised<T: Float> {
    /// The fitted model.
    type Model;

    /// Learns a model of the rows of `x`.
    ///
    /// # Errors
    /// If `x` is empty or not finite, or a setting does not suit the data.
    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Self::Model>;

    /// Learns a model, and gives it with its transform of the same rows.
    ///
    /// # Errors
    /// As [`FitUnsupervised::fit`] and [`Transform::transform`].
    fn fit_transform(&self, x: &dyn AsMatrix<T>) -> Result<(Self::Model, Matrix<T>)>
    where
        Self::Model: Transform<T>,
    {
        let x = x.dense()?;
        let model = self.fit(&x)?;
        model.transform(&x).map(|rows| (model, rows))
    }
}

/// A fitted model that can go on learning from rows with targets.
pub trait PartialFit<T: Float, Y> {
    /// Learns from more rows. After an error the model is as it was.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite, or `y` has another length.
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[Y]) -> Result<()>;

    /// Prepares for a change in the input columns, made by a preprocessor that goes on learning.
    /// Returns `false`, and stays as it was, if the preprocessor must not make that change.
    ///
    /// A model that keeps sums or rows restates them in the new units. The default accepts any
    /// change and does nothing, which suits a model that soon forgets, as gradient descent does.
    fn follow_columns(&mut self, change: &ColumnChange) -> bool {
        let _ = change;
        true
    }
}

/// A fitted model that can go on learning from rows alone.
pub trait PartialFitUnsupervised<T: Float> {
    /// Learns from more rows. After an error the model is as it was.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>) -> Result<()>;

    /// How the output columns differ from those of `earlier`, which is this model before it
    /// learned more. The default is [`ColumnChange::Unknown`].
    fn change_since(&self, earlier: &Self) -> ColumnChange
    where
        Self: Sized,
    {
        let _ = earlier;
        ColumnChange::Unknown
    }
}

/// A fitted model that maps rows to rows.
pub trait Transform<T: Float> {
    /// One output row for each row of `x`.
    ///
    /// # Errors
    /// If `x` has the wrong width or holds values that the model cannot take.
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>>;

    /// Transforms one row.
    ///
    /// # Errors
    /// As [`Transform::transform`].
    fn transform_one(&self, values: &[T]) -> Result<Vec<T>> {
        Ok(self.transform(&row(values))?.data.into())
    }
}

/// A fitted model that gives one answer a row.
pub trait Predict<T: Float> {
    /// The answer: a number, a label or a score.
    type Output;

    /// One answer for each row of `x`.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Self::Output>>;

    /// The answer for one row.
    ///
    /// # Errors
    /// As [`Predict::predict`].
    fn predict_one(&self, values: &[T]) -> Result<Self::Output> {
        let mut answers = self.predict(&row(values))?;
        answers.pop().ok_or(Error::Empty {
            what: "the model's answer",
        })
    }
}

/// A classifier that gives a probability for each class.
pub trait PredictProba<T: Float>: Predict<T> {
    /// The classes, in the order of the probability columns.
    fn classes(&self) -> &[Self::Output];

    /// One row of probabilities, summing to 1, for each row of `x`.
    ///
    /// # Errors
    /// As [`Predict::predict`].
    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>>;

    /// The probabilities for one row.
    ///
    /// # Errors
    /// As [`Predict::predict`].
    fn predict_proba_one(&self, values: &[T]) -> Result<Vec<T>> {
        Ok(self.predict_proba(&row(values))?.data.into())
    }
}

/// Settings that divide rows into clusters.
pub trait Cluster<T: Float> {
    /// A cluster number for each row of `x`. Numbers start at 0 and leave no gaps.
    ///
    /// # Errors
    /// If `x` is empty or not finite, or a setting does not suit the data.
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>>;

    /// As [`Cluster::cluster`], with `count` clusters in place of the count in the settings.
    /// A method that finds its own number of clusters ignores `count`, as this default does.
    ///
    /// # Errors
    /// As [`Cluster::cluster`].
    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        let _ = count;
        self.cluster(x)
    }
}
