//! An ONNX graph compiled by tract, and its calls on batches of rows.

use std::collections::BTreeSet;

use tract_onnx::{Onnx, pb::ModelProto, tract_hir::internal::*};

use super::{
    file::is_external,
    labels, operators,
    signature::{Batch, Signature},
};

/// Input values in one call of a graph that takes any number of rows. It bounds the memory that
/// the graph's inner tensors take.
const VALUES_PER_CALL: usize = 1 << 16;

pub(super) struct Output {
    pub(super) name: String,
    /// Values for each row.
    pub(super) width: usize,
    pub(super) is_float: bool,
}

pub(super) struct Plan {
    runnable: Arc<TypedRunnableModel>,
    pub(super) input: Signature,
    pub(super) outputs: Vec<Output>,
    pub(super) labels: Option<Vec<String>>,
}

impl Plan {
    pub(super) fn compile(proto: &ModelProto) -> TractResult<Self> {
        let graph = proto
            .graph
            .as_ref()
            .context("not an ONNX file: it holds no graph")?;
        ensure!(
            !graph.initializer.iter().any(is_external),
            "its weights are in another file; load it with OnnxModel::from_path"
        );
        ensure!(!graph.output.is_empty(), "it has no output");
        let onnx = framework();
        let used = graph.node.iter().map(|node| node.op_type.as_str());
        let missing: BTreeSet<_> = used
            .filter(|&op| !onnx.op_register.0.contains_key(op))
            .collect();
        ensure!(
            missing.is_empty(),
            "unsupported operators: {}",
            Vec::from_iter(missing).join(", ")
        );

        let input = Signature::of(graph)?;
        let model = onnx.model_for_proto_model(proto)?;
        let names: Vec<_> = graph
            .output
            .iter()
            .map(|output| output.name.as_str())
            .collect();
        let mut plan = Self::optimise(model.clone(), input.clone(), &names);
        if input.batch == Batch::Free && !plan.as_ref().is_ok_and(Self::takes_several_rows) {
            // tract cannot follow a free batch size through every graph. One row a call is slower
            // and gives the same answers.
            let mut input = input;
            input.batch = Batch::Fixed(1);
            plan = Self::optimise(model, input, &names);
        }
        Ok(Self {
            labels: labels::of_graph(graph)?,
            ..plan?
        })
    }

    fn optimise(model: InferenceModel, input: Signature, names: &[&str]) -> TractResult<Self> {
        let rows: TDim = match input.fixed_rows() {
            Some(rows) => rows.into(),
            None => model.sym("rows").into(),
        };
        let fact = InferenceFact::dt_shape(input.element, input.shape(rows.clone()));
        let model = model.with_input_fact(0, fact)?.into_optimized()?;
        let mut outputs = Vec::new();
        for (index, &name) in names.iter().enumerate() {
            let fact = model.output_fact(index)?;
            let row_shape = match &fact.shape[..] {
                [first, rest @ ..] if *first == rows => rest,
                whole if rows == 1.to_dim() => whole,
                _ => bail!("its output {name:?} does not have one row for each input row"),
            };
            let width = row_shape.iter().cloned().product::<TDim>().to_usize();
            outputs.push(Output {
                name: name.to_owned(),
                width: width.with_context(|| format!("its output {name:?} has no fixed size"))?,
                is_float: fact.datum_type.is_float(),
            });
        }
        Ok(Self {
            runnable: model.into_runnable()?,
            input,
            outputs,
            labels: None,
        })
    }

    /// Some graphs compile for a free batch size and fail only when they run.
    fn takes_several_rows(&self) -> bool {
        let rows = vec![1.0; 2 * self.input.width()];
        self.run(&rows, 0, |tensor| Ok(vec![(); tensor.len()]))
            .is_ok()
    }

    /// One output for all `rows`, row after row, as numbers.
    pub(super) fn numbers(&self, rows: &[f64], output: usize) -> TractResult<Vec<f64>> {
        self.run(rows, output, |tensor| {
            Ok(tensor
                .cast_to::<f64>()?
                .to_plain_array_view::<f64>()?
                .iter()
                .copied()
                .collect())
        })
    }

    /// One output for all `rows`, row after row, as text.
    pub(super) fn text(&self, rows: &[f64], output: usize) -> TractResult<Vec<String>> {
        self.run(rows, output, labels::as_text)
    }

    fn run<V>(
        &self,
        rows: &[f64],
        output: usize,
        read: fn(&Tensor) -> TractResult<Vec<V>>,
    ) -> TractResult<Vec<V>> {
        let (width, fixed_rows) = (self.input.width(), self.input.fixed_rows());
        let output_width = self.outputs[output].width;
        let rows_per_call = fixed_rows.unwrap_or(VALUES_PER_CALL.div_ceil(width));
        let mut answers = Vec::new();
        for chunk in rows.chunks(rows_per_call * width) {
            let given = chunk.len() / width;
            let height = fixed_rows.unwrap_or(given);
            // Repeated rows fill a short batch: zeros might be outside what the graph takes.
            let filled: Vec<f64> = chunk.iter().copied().cycle().take(height * width).collect();
            let tensor = Tensor::from_shape(&self.input.shape(height), &filled)?;
            let tensor = tensor.cast_to_dt(self.input.element)?.into_owned();
            let values = read(&self.runnable.run(tvec!(tensor.into()))?[output])?;
            ensure!(
                values.len() == height * output_width,
                "its output changed size"
            );
            answers.extend(values.into_iter().take(given * output_width));
        }
        Ok(answers)
    }
}

fn framework() -> Onnx {
    // The file's notes on shapes name its own batch symbol, so tract infers them afresh.
    let mut onnx = tract_onnx::onnx()
        .with_ignore_output_shapes(true)
        .with_ignore_output_types(true)
        .with_ignore_value_info(true);
    operators::register(&mut onnx.op_register);
    onnx
}
