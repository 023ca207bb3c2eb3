use core_types::{AsMatrix, Error, Fit, Float, Predict, Result, check};
use serde::{Deserialize, Serialize};

/// A classifier set to predict a numeric column, whose distinct values are its classes.
/// Made by [`ImputerParams::categorical`](crate::ImputerParams::categorical).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Categorical<E>(pub(super) E);

/// The fitted form of [`Categorical`]. It only ever predicts a value that it was shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CategoricalModel<M> {
    categories: Vec<f64>,
    classifier: M,
}

/// The distinct values that are not NaN, in rising order.
pub(super) fn categories(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut categories: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    categories.sort_unstable_by(f64::total_cmp);
    categories.dedup();
    categories
}

impl<T: Float, E: Fit<T, usize>> Fit<T, T> for Categorical<E> {
    type Model = CategoricalModel<E::Model>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<Self::Model> {
        check::finite_values("the target", y)?;
        let categories = categories(y.iter().map(|value| value.as_f64()));
        let class = |value: &T| categories.partition_point(|&c| c < value.as_f64());
        let classes: Vec<usize> = y.iter().map(class).collect();
        Ok(CategoricalModel {
            classifier: self.0.fit(x, &classes)?,
            categories,
        })
    }
}

impl<T: Float, M: Predict<T, Output = usize>> Predict<T> for CategoricalModel<M> {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let value = |class: usize| match self.categories.get(class) {
            Some(&category) => Ok(T::cast(category)),
            None => {
                let expected = format!("one of the {} it was shown", self.categories.len());
                Err(Error::invalid("the predicted class", class, expected))
            }
        };
        self.classifier.predict(x)?.into_iter().map(value).collect()
    }
}
