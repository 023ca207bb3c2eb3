//! Class labels as a classifier's graph states them.

use tract_onnx::{
    pb::{GraphProto, NodeProto},
    tract_hir::internal::*,
};

/// The labels in a node's attributes.
pub(super) fn of_node(node: &NodeProto) -> TractResult<Option<Tensor>> {
    for name in ["classlabels_int64s", "classlabels_ints"] {
        if let Some(integers) = node.get_attr_opt_slice::<i64>(name)? {
            return Ok(Some(tensor1(integers)));
        }
    }
    let strings = node.get_attr_opt_vec::<String>("classlabels_strings")?;
    Ok(strings.map(|strings| tensor1(&strings)))
}

/// The graph's labels in the order of its scores, if it states them.
pub(super) fn of_graph(graph: &GraphProto) -> TractResult<Option<Vec<String>>> {
    // From the end, since the members of an ensemble have labels of their own.
    for node in graph.node.iter().rev() {
        if let Some(labels) = of_node(node)? {
            return as_text(&labels).map(Some);
        }
        // Without a classifier operator, the best score's place is looked up in a list.
        if node.op_type == "ArrayFeatureExtractor"
            && let Some(name) = node.input.first()
            && let Some(list) = graph.initializer.iter().find(|list| list.name == *name)
        {
            let no_files = tract_onnx::data_resolver::FopenDataResolver;
            let list = tract_onnx::tensor::load_tensor(&no_files, list, None)?;
            if !list.datum_type().is_float() {
                return as_text(&list).map(Some);
            }
        }
    }
    Ok(None)
}

pub(super) fn as_text(labels: &Tensor) -> TractResult<Vec<String>> {
    if labels.datum_type() == DatumType::String {
        return Ok(labels
            .to_plain_array_view::<String>()?
            .iter()
            .cloned()
            .collect());
    }
    let integers = labels.cast_to::<i64>()?;
    Ok(integers
        .to_plain_array_view::<i64>()?
        .iter()
        .map(i64::to_string)
        .collect())
}
