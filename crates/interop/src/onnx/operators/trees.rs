//! `TreeEnsembleClassifier` and `TreeEnsembleRegressor`: from the sums of leaves to scores.

use tract_onnx::{pb::NodeProto, tract_hir::internal::*};

use super::{
    Parsed,
    forest::Forest,
    link::{link, link_name},
    row_operator::{RowOperator, first_largest},
};
use crate::onnx::labels;

pub(super) fn regressor(node: &NodeProto) -> Parsed {
    let targets = node.get_attr::<usize>("n_targets")?;
    let weights = node.get_attr_slice::<f32>("target_weights")?.len();
    ensure!(
        (1..=weights).contains(&targets),
        "{weights} leaves cannot give {targets} targets"
    );
    let forest = Forest::parse(node, "target", targets)?;
    let divisor = match node.get_attr_opt("aggregate_function")?.unwrap_or("SUM") {
        "SUM" => 1.0,
        "AVERAGE" => forest.tree_count() as f64,
        other => bail!("unsupported aggregate_function {other:?}"),
    };
    let base = base_values(node, targets)?;
    let link = link(node)?;
    let function = move |row: &[f32], output: &mut [f32]| {
        let mut sums = vec![0.0; targets];
        forest.add_leaves(row, &mut sums)?;
        for ((output, sum), base) in output.iter_mut().zip(sums).zip(&base) {
            *output = (sum / divisor + base) as f32;
        }
        link(output);
        Ok(())
    };
    RowOperator::new("TreeEnsembleRegressor", function)
        .width(targets)
        .parsed()
}

pub(super) fn classifier(node: &NodeProto) -> Parsed {
    let labels = labels::of_node(node)?.context("the trees have no class labels")?;
    let forest = Forest::parse(node, "class", labels.len())?;
    let base = base_values(node, labels.len())?;
    let link = link(node)?;

    // Of two classes, exporters score only the second, under one class number. That score is a
    // probability in a forest and a margin in a boosted model.
    let scored = node.get_attr_slice::<i64>("class_ids")?;
    let is_one_score = labels.len() == 2 && scored.windows(2).all(|pair| pair[0] == pair[1]);
    let is_probability = link_name(node)? == "NONE"
        && node
            .get_attr_slice::<f32>("class_weights")?
            .iter()
            .all(|&weight| weight >= 0.0);

    let function = move |row: &[f32], output: &mut [f32]| {
        let mut sums = vec![0.0; output.len()];
        forest.add_leaves(row, &mut sums)?;
        if is_one_score {
            output[1] = (sums[0] + sums[1] + base[1]) as f32;
            output[0] = if is_probability {
                1.0 - output[1]
            } else {
                -output[1]
            };
        } else {
            for ((output, sum), base) in output.iter_mut().zip(sums).zip(&base) {
                *output = (sum + base) as f32;
            }
        }
        let best = first_largest(output);
        link(output);
        Ok(best)
    };
    RowOperator::classifier("TreeEnsembleClassifier", labels, function).parsed()
}

fn base_values(node: &NodeProto, outputs: usize) -> TractResult<Vec<f64>> {
    let has = |name| {
        node.attribute
            .iter()
            .any(|attribute| attribute.name == name)
    };
    ensure!(
        !has("base_values_as_tensor"),
        "unsupported attribute base_values_as_tensor"
    );
    Ok(
        match node
            .get_attr_opt_slice::<f32>("base_values")?
            .unwrap_or_default()
        {
            [] => vec![0.0; outputs],
            &[base] => vec![base.into(); outputs],
            each if each.len() == outputs => each.iter().map(|&base| base.into()).collect(),
            other => bail!("base_values has {} values; expected {outputs}", other.len()),
        },
    )
}
