//! The `post_transform` attribute, which turns a row of scores into probabilities.

use tract_onnx::{pb::NodeProto, tract_hir::internal::*};

pub(super) fn link_name(node: &NodeProto) -> TractResult<&str> {
    Ok(node.get_attr_opt("post_transform")?.unwrap_or("NONE"))
}

pub(super) fn link(node: &NodeProto) -> TractResult<fn(&mut [f32])> {
    Ok(match link_name(node)? {
        "NONE" => |_| (),
        "LOGISTIC" => logistic,
        "SOFTMAX" => softmax,
        other => bail!("unsupported post_transform {other:?}"),
    })
}

fn logistic(scores: &mut [f32]) {
    scores
        .iter_mut()
        .for_each(|score| *score = 1.0 / (1.0 + (-*score).exp()));
}

fn softmax(scores: &mut [f32]) {
    let largest = scores.iter().copied().fold(f32::MIN, f32::max);
    scores
        .iter_mut()
        .for_each(|score| *score = (*score - largest).exp());
    let total: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}
