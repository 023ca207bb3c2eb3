use std::{fmt, path::Path, sync::Arc};

use core_types::{AsMatrix, Error, Float, Matrix, Result, Transform, check};
use serde::{Deserialize, Serialize};
use tract_onnx::prelude::DatumType;

use super::{file::OnnxFile, plan::Plan, tract};

const LOAD: &str = "load the ONNX model";
const RUN: &str = "run the ONNX model";

/// An ONNX graph with one floating-point input, as a map from rows to rows.
///
/// The input's first axis counts rows, and may be fixed or dynamic. Any other axes are flattened
/// in row-major order, as are the output's: an input `[batch, 2, 8]` takes rows of 16 values.
/// Values are converted to the graph's own precision.
///
/// It serialises as the ONNX file with all its weights, and is compiled again when it is read.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct OnnxModel {
    file: OnnxFile,
    plan: Arc<Plan>,
    output: usize,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    onnx: OnnxFile,
    output: String,
}

impl OnnxModel {
    /// Loads a file, with any weights that it keeps in other files in its folder.
    ///
    /// # Errors
    /// If a file cannot be read, and as [`OnnxModel::from_bytes`].
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let action = format!("load {}", path.display());
        Self::compile(tract(&action, || OnnxFile::read(path))?, &action)
    }

    /// Loads the contents of a self-contained file.
    ///
    /// # Errors
    /// If the bytes are not an ONNX model, or the model has an unsupported operator, or it does not
    /// have exactly one floating-point input with rows of a fixed size.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::compile(OnnxFile::new(bytes), LOAD)
    }

    /// Chooses the output by name. The default is the first that holds floating-point numbers,
    /// or else the first.
    ///
    /// # Errors
    /// If the graph has no output of that name.
    pub fn with_output(self, name: &str) -> Result<Self> {
        let names: Vec<&str> = self.output_names().collect();
        let output = names
            .iter()
            .position(|&known| known == name)
            .ok_or_else(|| {
                Error::invalid(
                    "the output",
                    format!("{name:?}"),
                    format!("one of {names:?}"),
                )
            })?;
        Ok(Self { output, ..self })
    }

    /// The names of the graph's outputs.
    pub fn output_names(&self) -> impl Iterator<Item = &str> {
        self.plan.outputs.iter().map(|output| output.name.as_str())
    }

    /// The number of columns that the model takes.
    pub fn inputs(&self) -> usize {
        self.plan.input.width()
    }

    /// The number of columns in the chosen output.
    pub fn outputs(&self) -> usize {
        self.plan.outputs[self.output].width
    }

    fn compile(file: OnnxFile, action: &str) -> Result<Self> {
        let plan = tract(action, || Plan::compile(&file.parse()?))?;
        let output = plan
            .outputs
            .iter()
            .position(|output| output.is_float)
            .unwrap_or(0);
        Ok(Self {
            file,
            plan: Arc::new(plan),
            output,
        })
    }

    /// The class labels that the graph states, and the output that picks one for each row.
    pub(super) fn labelled_output(&self) -> Option<(&[String], usize)> {
        let mut outputs = self.plan.outputs.iter();
        let output = outputs.position(|output| !output.is_float && output.width == 1)?;
        Some((self.plan.labels.as_deref()?, output))
    }

    pub(super) fn text<T: Float>(&self, x: &dyn AsMatrix<T>, output: usize) -> Result<Vec<String>> {
        let rows = self.checked_rows(x)?;
        tract(RUN, || self.plan.text(&rows, output))
    }

    fn checked_rows<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Vec<f64>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::model_input(x, self.inputs())?;
        let largest = match self.plan.input.element {
            DatumType::F16 => 65504.0,
            DatumType::F32 => f32::MAX.into(),
            _ => f64::MAX,
        };
        let mut values = Vec::with_capacity(x.len());
        for row in 0..x.nrows() {
            for column in 0..x.ncols() {
                let value = x[(row, column)].as_f64();
                if value.abs() > largest {
                    let found = format!("{value:e} at row {row}, column {column}");
                    let expected =
                        format!("a size that the model's precision holds, up to {largest:e}");
                    return Err(Error::invalid("the input", found, expected));
                }
                values.push(value);
            }
        }
        Ok(values)
    }
}

impl<T: Float> Transform<T> for OnnxModel {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let rows = self.checked_rows(x)?;
        let values = tract(RUN, || self.plan.numbers(&rows, self.output))?;
        let (height, width) = (x.as_matrix().nrows(), self.outputs());
        let output = Matrix::from_row_iterator(height, width, values.into_iter().map(T::cast));
        check::finite("the model's output", output.as_matrix())?;
        Ok(output)
    }
}

impl fmt::Debug for OnnxModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OnnxModel")
            .field("inputs", &self.inputs())
            .field("output", &self.plan.outputs[self.output].name)
            .field("outputs", &self.outputs())
            .finish_non_exhaustive()
    }
}

impl From<OnnxModel> for Stored {
    fn from(model: OnnxModel) -> Self {
        let output = model.plan.outputs[model.output].name.clone();
        Self {
            onnx: model.file,
            output,
        }
    }
}

impl TryFrom<Stored> for OnnxModel {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::compile(stored.onnx, LOAD)?.with_output(&stored.output)
    }
}
