//! `ArrayFeatureExtractor`, with the output shapes that ONNX Runtime gives it.

use tract_onnx::{tract_core::ops::array::Gather, tract_hir::internal::*};

/// Picks along the last axis. The places count as one flat list, and a vector as one row.
#[derive(Clone, Debug)]
pub(super) struct Extractor;

impl Expansion for Extractor {
    fn name(&self) -> StaticName {
        "ArrayFeatureExtractor".into()
    }

    fn rules<'r, 'p: 'r, 's: 'r>(
        &'s self,
        solver: &mut Solver<'r>,
        inputs: &'p [TensorProxy],
        outputs: &'p [TensorProxy],
    ) -> InferenceResult {
        check_input_arity(inputs, 2)?;
        check_output_arity(outputs, 1)?;
        solver.equals(&outputs[0].datum_type, &inputs[0].datum_type)?;
        solver.given_2(
            &inputs[0].shape,
            &inputs[1].shape,
            move |solver, mut shape, places| {
                shape.pop();
                if shape.is_empty() {
                    shape.push(1.to_dim());
                }
                shape.push(places.into_iter().product());
                solver.equals(&outputs[0].shape, shape)
            },
        )
    }

    fn wire(
        &self,
        name: &str,
        model: &mut TypedModel,
        inputs: &[OutletId],
    ) -> TractResult<TVec<OutletId>> {
        let (mut values, mut places) = (inputs[0], inputs[1]);
        if model.outlet_fact(values)?.rank() == 1 {
            values = model.wire_node(format!("{name}.row"), AxisOp::Add(0), &[values])?[0];
        }
        let shape = model.outlet_fact(places)?.shape.clone();
        if shape.rank() != 1 {
            let flatten = match shape.rank() {
                0 => AxisOp::Add(0),
                _ => AxisOp::Reshape(0, shape.to_tvec(), tvec!(shape.volume())),
            };
            places = model.wire_node(format!("{name}.flat"), flatten, &[places])?[0];
        }
        let last_axis = model.outlet_fact(values)?.rank().checked_sub(1);
        let gather = Gather::new(last_axis.context("there is no axis to pick along")?);
        model.wire_node(name, gather, &[values, places])
    }
}
