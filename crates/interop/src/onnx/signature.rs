//! How the rows of a matrix fill a graph's input tensor.

use tract_onnx::{
    pb::{GraphProto, tensor_proto::DataType, tensor_shape_proto::dimension, type_proto},
    tract_hir::internal::*,
};

/// Bounds what a damaged shape can make one call allocate.
const MAX_INPUT_VALUES: usize = 1 << 28;

/// The first axis of the input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Batch {
    /// It takes any number of rows.
    Free,
    /// It takes exactly so many rows.
    Fixed(usize),
    /// There is none: the input is one vector.
    Absent,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub(super) element: DatumType,
    pub(super) batch: Batch,
    row_shape: Vec<usize>,
}

impl Signature {
    pub(super) fn of(graph: &GraphProto) -> TractResult<Self> {
        // Old exporters list the weights among the inputs.
        let is_weight = |name: &str| graph.initializer.iter().any(|weight| weight.name == name);
        let inputs: Vec<_> = graph
            .input
            .iter()
            .filter(|input| !is_weight(&input.name))
            .collect();
        let [input] = inputs[..] else {
            bail!("it has {} inputs; expected one", inputs.len());
        };
        let name = &input.name;
        let Some(type_proto::Value::TensorType(tensor)) =
            input.r#type.as_ref().and_then(|kind| kind.value.as_ref())
        else {
            bail!("its input {name:?} is not a tensor");
        };
        let element = match DataType::try_from(tensor.elem_type)? {
            DataType::Float16 => DatumType::F16,
            DataType::Float => DatumType::F32,
            DataType::Double => DatumType::F64,
            other => bail!("its input {name:?} holds {other:?}; expected floating-point numbers"),
        };
        let axes = tensor.shape.iter().flat_map(|shape| &shape.dim);
        let sizes: Vec<Option<usize>> = axes
            .map(|axis| match axis.value {
                Some(dimension::Value::DimValue(size)) if size > 0 => size.try_into().ok(),
                _ => None,
            })
            .collect();
        let (batch, row_sizes) = match &sizes[..] {
            [] => bail!("its input {name:?} states no shape"),
            [_] => (Batch::Absent, &sizes[..]),
            [first, rest @ ..] => (first.map_or(Batch::Free, Batch::Fixed), rest),
        };
        let Some(row_shape) = row_sizes.iter().copied().collect() else {
            bail!(
                "its input {name:?} has a row of no fixed size; export it with only the batch axis dynamic"
            );
        };
        let values = sizes
            .iter()
            .flatten()
            .fold(1, |all: usize, &size| all.saturating_mul(size));
        ensure!(
            values <= MAX_INPUT_VALUES,
            "its input {name:?} holds more than {MAX_INPUT_VALUES} values"
        );
        Ok(Self {
            element,
            batch,
            row_shape,
        })
    }

    pub(super) fn width(&self) -> usize {
        self.row_shape.iter().product()
    }

    /// The rows that each call must have, if the graph fixes them.
    pub(super) fn fixed_rows(&self) -> Option<usize> {
        match self.batch {
            Batch::Free => None,
            Batch::Fixed(rows) => Some(rows),
            Batch::Absent => Some(1),
        }
    }

    /// The input's shape in a call of so many rows.
    pub(super) fn shape<D: From<usize>>(&self, rows: D) -> Vec<D> {
        let batch = (self.batch != Batch::Absent).then_some(rows);
        batch
            .into_iter()
            .chain(self.row_shape.iter().map(|&size| size.into()))
            .collect()
    }
}
