use std::{any::type_name, str::FromStr};

use core_types::{
    AsMatrix, Error, Float, Label, Matrix, Predict, PredictProba, Result, Transform, check,
};
use serde::{Deserialize, Serialize};

use super::OnnxModel;
use crate::classes::Classes;

/// How far probabilities may stray from their range and their sum. Half precision stays within it.
const ROUNDING: f64 = 5e-3;

/// An ONNX model that predicts labels `L`.
///
/// `predict_proba` is an error for a model whose scores are not probabilities, such as a linear
/// support vector machine's. [`OnnxClassifier::model`] gives its raw scores as a [`Transform`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    try_from = "Stored<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub struct OnnxClassifier<L> {
    model: OnnxModel,
    classes: Classes<L>,
    reading: Reading,
}

#[derive(Deserialize)]
#[serde(bound = "L: Label + Deserialize<'de>")]
struct Stored<L> {
    model: OnnxModel,
    classes: Classes<L>,
    reading: Reading,
}

/// What the graph's outputs mean.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reading {
    LabelsAndScores,
    Logits,
    Probabilities,
}

impl<L: Label> OnnxClassifier<L> {
    /// Wraps a model that states its classes and outputs a label and scores, as scikit-learn's
    /// exports do, with or without `ZipMap`. The labels are parsed as `L`: `String` always fits,
    /// and an integer type fits integer labels.
    ///
    /// # Errors
    /// If the model states no classes, or one of them is not an `L`.
    pub fn new(model: OnnxModel) -> Result<Self>
    where
        L: FromStr,
    {
        let parse = |label: &String| {
            let expected = format!("a value of type {}", type_name::<L>());
            label
                .parse()
                .map_err(|_| Error::invalid("a class label", format!("{label:?}"), expected))
        };
        let (labels, _) = labelled_output(&model)?;
        let classes = labels.iter().map(parse).collect::<Result<Vec<L>>>()?;
        Self::checked(model, classes.try_into()?, Reading::LabelsAndScores)
    }

    /// Wraps a model that outputs a logit for each class, as a PyTorch network usually does.
    /// The probabilities are their softmax, so log-probabilities fit too. With two classes, a single
    /// logit is that of the second.
    ///
    /// # Errors
    /// If `classes` is empty, repeats a label or does not match the output's width.
    pub fn from_logits(model: OnnxModel, classes: impl IntoIterator<Item = L>) -> Result<Self> {
        Self::checked(model, Vec::from_iter(classes).try_into()?, Reading::Logits)
    }

    /// Wraps a model that outputs a probability for each class. With two classes, a single
    /// probability is that of the second.
    ///
    /// # Errors
    /// As [`OnnxClassifier::from_logits`].
    pub fn from_probabilities(
        model: OnnxModel,
        classes: impl IntoIterator<Item = L>,
    ) -> Result<Self> {
        Self::checked(
            model,
            Vec::from_iter(classes).try_into()?,
            Reading::Probabilities,
        )
    }

    /// The graph.
    pub fn model(&self) -> &OnnxModel {
        &self.model
    }

    /// The classes, in the order of the graph's scores.
    pub fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }

    fn checked(model: OnnxModel, classes: Classes<L>, reading: Reading) -> Result<Self> {
        let count = classes.as_slice().len();
        if reading == Reading::LabelsAndScores {
            check::count("classes", labelled_output(&model)?.0.len(), count)?;
        } else if model.outputs() == 1 {
            check::count("classes", 2, count)?;
        } else {
            check::count("classes", model.outputs(), count)?;
        }
        Ok(Self {
            model,
            classes,
            reading,
        })
    }

    /// One column a class, even if the graph scores only the second of two.
    fn scores<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<f64>> {
        let scores = self.model.transform(x)?.map(T::as_f64);
        let first: fn(f64) -> f64 = match self.reading {
            Reading::Logits if scores.ncols() == 1 => |_| 0.0,
            Reading::Probabilities if scores.ncols() == 1 => |second| 1.0 - second,
            _ => return Ok(scores),
        };
        Ok(Matrix::from_fn(scores.nrows(), 2, |row, class| {
            if class == 0 {
                first(scores[row])
            } else {
                scores[row]
            }
        }))
    }
}

impl<T: Float, L: Label> Predict<T> for OnnxClassifier<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        if self.reading != Reading::LabelsAndScores {
            let scores = self.scores(x)?;
            let best = scores.row_iter().map(|row| row.transpose().argmax().0);
            return self.classes.decode(best.collect());
        }
        let (labels, output) = labelled_output(&self.model)?;
        let number = |label: &String| {
            labels
                .iter()
                .position(|known| known == label)
                .ok_or_else(|| {
                    Error::invalid(
                        "the predicted label",
                        format!("{label:?}"),
                        format!("one of {labels:?}"),
                    )
                })
        };
        let predicted = self.model.text(x, output)?;
        self.classes
            .decode(predicted.iter().map(number).collect::<Result<_>>()?)
    }
}

impl<T: Float, L: Label> PredictProba<T> for OnnxClassifier<L> {
    fn classes(&self) -> &[L] {
        self.classes.as_slice()
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let mut scores = self.scores(x)?;
        check::count("scores (one a class)", self.classes().len(), scores.ncols())?;
        for (index, mut row) in scores.row_iter_mut().enumerate() {
            if self.reading == Reading::Logits {
                let largest = row.max();
                row.apply(|logit| *logit = (*logit - largest).exp());
            } else if row.min() < -ROUNDING || (row.sum() - 1.0).abs() > ROUNDING {
                let found = format!("{:?} at row {index}", Vec::from_iter(row.iter()));
                return Err(Error::invalid(
                    "the model's output",
                    found,
                    "probabilities that sum to 1",
                ));
            }
            row.apply(|probability| *probability = probability.max(0.0));
            let total = row.sum();
            row /= total;
        }
        Ok(scores.map(T::cast))
    }
}

impl<L: Label> TryFrom<Stored<L>> for OnnxClassifier<L> {
    type Error = Error;

    fn try_from(stored: Stored<L>) -> Result<Self> {
        Self::checked(stored.model, stored.classes, stored.reading)
    }
}

fn labelled_output(model: &OnnxModel) -> Result<(&[String], usize)> {
    model.labelled_output().ok_or_else(|| {
        Error::foreign(
            "the ONNX model states no class labels; name them with OnnxClassifier::from_logits \
             or OnnxClassifier::from_probabilities",
        )
    })
}
