//! What the linfa and smartcore adapters share: the checks around a call into the library.

use std::{num::NonZeroUsize, sync::Arc};

use core_types::{Error, Float, Matrix, MatrixView, Result, check};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::guard::guard;

/// Another library's fitted model, with the width of the rows it learnt from.
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound(serialize = "M: Serialize", deserialize = "M: Deserialize<'de>"))]
pub(crate) struct Estimator<M> {
    width: NonZeroUsize,
    // Shared, because smartcore's models are not `Clone`.
    #[serde(serialize_with = "write_shared", deserialize_with = "read_shared")]
    model: Arc<M>,
}

impl<M> Estimator<M> {
    pub(crate) fn fit<T: Float>(
        library: &str,
        x: MatrixView<'_, T>,
        fit: impl FnOnce() -> Result<M>,
    ) -> Result<Self> {
        check::training_rows(x)?;
        let width = NonZeroUsize::new(x.ncols()).ok_or(Error::Empty { what: "the input" })?;
        let model = Arc::new(guard(library, fit)?);
        Ok(Self { width, model })
    }

    pub(crate) fn model(&self) -> &M {
        &self.model
    }

    /// One answer a row.
    pub(crate) fn answers<T: Float, Y>(
        &self,
        library: &str,
        x: MatrixView<'_, T>,
        call: impl FnOnce(&M) -> Result<Vec<Y>>,
    ) -> Result<Vec<Y>> {
        check::model_input(x, self.width.get())?;
        if x.nrows() == 0 {
            return Ok(Vec::new());
        }
        let answers = guard(library, || call(&self.model))?;
        check::count("answers (one a row)", x.nrows(), answers.len())?;
        Ok(answers)
    }

    /// One finite number a row.
    pub(crate) fn numbers<T: Float>(
        &self,
        library: &str,
        x: MatrixView<'_, T>,
        call: impl FnOnce(&M) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let numbers = self.answers(library, x, call)?;
        check::finite_values("the model's output", &numbers)?;
        Ok(numbers)
    }

    /// One finite row a row.
    pub(crate) fn rows<T: Float>(
        &self,
        library: &str,
        x: MatrixView<'_, T>,
        call: impl FnOnce(&M, MatrixView<'_, T>) -> Result<Matrix<T>>,
    ) -> Result<Matrix<T>> {
        check::model_input(x, self.width.get())?;
        if x.nrows() == 0 {
            // The libraries refuse empty input, and only a call tells the output's width.
            let zeros = vec![T::default(); x.ncols()];
            let probe = guard(library, || call(&self.model, core_types::row(&zeros)))?;
            return Ok(Matrix::zeros(0, probe.ncols()));
        }
        let output = guard(library, || call(&self.model, x))?;
        check::count("output rows", x.nrows(), output.nrows())?;
        check::finite(
            "the model's output",
            core_types::AsMatrix::as_matrix(&output),
        )?;
        Ok(output)
    }

    /// As [`Self::rows`], with one column for each of the `classes`.
    pub(crate) fn probabilities<T: Float>(
        &self,
        library: &str,
        x: MatrixView<'_, T>,
        classes: usize,
        call: impl FnOnce(&M, MatrixView<'_, T>) -> Result<Matrix<T>>,
    ) -> Result<Matrix<T>> {
        let probabilities = self.rows(library, x, call)?;
        check::count(
            "probabilities (one a class)",
            classes,
            probabilities.ncols(),
        )?;
        Ok(probabilities)
    }
}

impl<M> Clone for Estimator<M> {
    fn clone(&self) -> Self {
        Self {
            width: self.width,
            model: Arc::clone(&self.model),
        }
    }
}

fn write_shared<M: Serialize, S: Serializer>(model: &Arc<M>, to: S) -> Result<S::Ok, S::Error> {
    M::serialize(model, to)
}

fn read_shared<'de, M: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
) -> Result<Arc<M>, D::Error> {
    M::deserialize(from).map(Arc::new)
}
