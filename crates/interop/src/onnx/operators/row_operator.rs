//! Lets a plain function of one row stand as an operator in tract's graph.

use std::fmt;

use tract_onnx::{
    tract_core::{as_op, op_as_typed_op, op_out_of_plan},
    tract_hir::internal::*,
};

use super::Parsed;

type Function = dyn Fn(&[f32], &mut [f32]) -> TractResult<usize> + Send + Sync;

/// Maps each row of a matrix to a row of `f32`.
#[derive(Clone)]
pub(super) struct RowOperator {
    name: &'static str,
    function: Arc<Function>,
    /// The output's width, if it is not the input's.
    width: Option<usize>,
    labels: Option<Arc<Tensor>>,
}

impl RowOperator {
    pub(super) fn new(
        name: &'static str,
        function: impl Fn(&[f32], &mut [f32]) -> TractResult<()> + Send + Sync + 'static,
    ) -> Self {
        let function =
            Arc::new(move |row: &[f32], output: &mut [f32]| function(row, output).map(|()| 0));
        Self {
            name,
            function,
            width: None,
            labels: None,
        }
    }

    /// An operator with a label as its first output. `function` returns the label's place.
    pub(super) fn classifier(
        name: &'static str,
        labels: Tensor,
        function: impl Fn(&[f32], &mut [f32]) -> TractResult<usize> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            function: Arc::new(function),
            width: Some(labels.len()),
            labels: Some(Arc::new(labels)),
        }
    }

    pub(super) fn width(self, width: usize) -> Self {
        Self {
            width: Some(width),
            ..self
        }
    }

    pub(super) fn parsed(self) -> Parsed {
        Ok((expand(self), Vec::new()))
    }
}

impl EvalOp for RowOperator {
    op_out_of_plan!();

    fn eval(&self, _: &EvalContext, inputs: TVec<TValue>) -> TractResult<TVec<TValue>> {
        let input = inputs[0].cast_to::<f32>()?;
        let &[height, input_width] = input.shape() else {
            bail!("{} takes a matrix", self.name);
        };
        let width = self.width.unwrap_or(input_width);
        ensure!(
            input_width > 0 && width > 0,
            "{} has rows of no values",
            self.name
        );
        let input = input.try_as_plain_ram()?;
        let rows = input.as_slice::<f32>()?.chunks(input_width);
        let mut values = vec![0.0; height * width];
        let calls = rows
            .zip(values.chunks_mut(width))
            .map(|(row, output)| (self.function)(row, output));
        let best = calls.collect::<TractResult<Vec<usize>>>()?;
        let mut outputs: TVec<TValue> = tvec!();
        if let Some(labels) = &self.labels {
            outputs.push(match labels.datum_type() {
                DatumType::String => pick::<String>(labels, &best)?,
                _ => pick::<i64>(labels, &best)?,
            });
        }
        outputs.push(Tensor::from_shape(&[height, width], &values)?.into());
        Ok(outputs)
    }
}

/// A tie goes to the earlier class, as in scikit-learn.
pub(super) fn first_largest(scores: &[f32]) -> usize {
    (1..scores.len()).fold(0, |best, next| {
        if scores[next] > scores[best] {
            next
        } else {
            best
        }
    })
}

fn pick<L: Datum>(labels: &Tensor, places: &[usize]) -> TractResult<TValue> {
    let labels = labels.to_plain_array_view::<L>()?;
    let picked: Vec<L> = places.iter().map(|&place| labels[place].clone()).collect();
    Ok(tensor1(&picked).into())
}

impl Op for RowOperator {
    fn name(&self) -> StaticName {
        self.name.into()
    }

    op_as_typed_op!();
}

impl TypedOp for RowOperator {
    fn output_facts(&self, inputs: &[&TypedFact]) -> TractResult<TVec<TypedFact>> {
        let [height, input_width] = &inputs[0].shape[..] else {
            bail!("{} takes a matrix", self.name);
        };
        let width = self.width.map_or_else(|| input_width.clone(), TDim::from);
        let labels = self
            .labels
            .iter()
            .map(|labels| labels.datum_type().fact([height.clone()]));
        Ok(labels.chain([f32::fact([height.clone(), width])]).collect())
    }

    as_op!();
}

impl Expansion for RowOperator {
    fn name(&self) -> StaticName {
        self.name.into()
    }

    fn nboutputs(&self) -> TractResult<usize> {
        Ok(1 + usize::from(self.labels.is_some()))
    }

    fn rules<'r, 'p: 'r, 's: 'r>(
        &'s self,
        solver: &mut Solver<'r>,
        inputs: &'p [TensorProxy],
        outputs: &'p [TensorProxy],
    ) -> InferenceResult {
        let count = Expansion::nboutputs(self)?;
        check_input_arity(inputs, 1)?;
        check_output_arity(outputs, count)?;
        let (input, values) = (&inputs[0], &outputs[count - 1]);
        solver.equals(&input.rank, 2)?;
        solver.equals(&values.rank, 2)?;
        solver.equals(&values.datum_type, DatumType::F32)?;
        solver.equals(&values.shape[0], &input.shape[0])?;
        match self.width {
            Some(width) => solver.equals(&values.shape[1], width.to_dim())?,
            None => solver.equals(&values.shape[1], &input.shape[1])?,
        }
        if let Some(labels) = &self.labels {
            solver.equals(&outputs[0].rank, 1)?;
            solver.equals(&outputs[0].datum_type, labels.datum_type())?;
            solver.equals(&outputs[0].shape[0], &input.shape[0])?;
        }
        Ok(())
    }

    fn wire(
        &self,
        name: &str,
        model: &mut TypedModel,
        inputs: &[OutletId],
    ) -> TractResult<TVec<OutletId>> {
        model.wire_node(name, self.clone(), inputs)
    }
}

// tract merges equal nodes. Only copies of one operator are known to be equal.
impl PartialEq for RowOperator {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.function, &other.function)
    }
}

impl Eq for RowOperator {}

impl fmt::Debug for RowOperator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
