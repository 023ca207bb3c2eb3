//! `LinearClassifier`.

use tract_onnx::{pb::NodeProto, tract_hir::internal::*};

use super::{
    Parsed,
    link::link,
    row_operator::{RowOperator, first_largest},
};
use crate::onnx::labels;

/// One hyperplane a class, or a single one that scores the second of two classes.
pub(super) fn classifier(node: &NodeProto) -> Parsed {
    let labels = labels::of_node(node)?.context("the classifier has no class labels")?;
    let classes = labels.len();
    let weights = node.get_attr_vec::<f32>("coefficients")?;
    let intercepts = node.get_attr_vec::<f32>("intercepts")?;
    let planes = intercepts.len();
    ensure!(
        (planes == classes || (planes, classes) == (1, 2))
            && !weights.is_empty()
            && weights.len().is_multiple_of(planes),
        "{} coefficients and {planes} intercepts do not fit {classes} classes",
        weights.len()
    );
    let width = weights.len() / planes;
    let link = link(node)?;
    let function = move |row: &[f32], output: &mut [f32]| {
        ensure!(
            row.len() == width,
            "the classifier needs {width} columns, not {}",
            row.len()
        );
        let scores = output[classes - planes..].iter_mut();
        for ((score, plane), &intercept) in scores.zip(weights.chunks(width)).zip(&intercepts) {
            let products = plane
                .iter()
                .zip(row)
                .map(|(&w, &x)| f64::from(w) * f64::from(x));
            *score = (products.sum::<f64>() + f64::from(intercept)) as f32;
        }
        if planes < classes {
            output[0] = -output[1];
        }
        // Before the link, which can round different scores to one.
        let best = first_largest(output);
        link(output);
        Ok(best)
    };
    RowOperator::classifier("LinearClassifier", labels, function).parsed()
}
