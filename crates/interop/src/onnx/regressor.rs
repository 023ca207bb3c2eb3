use core_types::{AsMatrix, Error, Float, Predict, Result, Transform, check};
use serde::{Deserialize, Serialize};

use super::OnnxModel;

/// An ONNX model that predicts one number a row. For several targets, use the [`OnnxModel`] itself
/// as a [`Transform`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct OnnxRegressor {
    model: OnnxModel,
}

#[derive(Deserialize)]
struct Stored {
    model: OnnxModel,
}

impl OnnxRegressor {
    /// Reads the model's output as the prediction.
    ///
    /// # Errors
    /// If the output has more than one value a row.
    pub fn new(model: OnnxModel) -> Result<Self> {
        check::count("output columns", 1, model.outputs())?;
        Ok(Self { model })
    }

    /// The graph.
    pub fn model(&self) -> &OnnxModel {
        &self.model
    }
}

impl<T: Float> Predict<T> for OnnxRegressor {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        Ok(self.model.transform(x)?.data.into())
    }
}

impl TryFrom<Stored> for OnnxRegressor {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(stored.model)
    }
}
