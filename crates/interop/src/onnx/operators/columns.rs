//! Operators that treat each column on its own.

use tract_onnx::{pb::NodeProto, tract_hir::internal::*};

use super::{Parsed, row_operator::RowOperator};

/// `(x - offset) * scale`.
pub(super) fn scaler(node: &NodeProto) -> Parsed {
    let offsets = node.get_attr_opt_vec::<f32>("offset")?.unwrap_or(vec![0.0]);
    let scales = node.get_attr_opt_vec::<f32>("scale")?.unwrap_or(vec![1.0]);
    let function = move |row: &[f32], output: &mut [f32]| {
        let settings = by_column(&offsets, row)?.zip(by_column(&scales, row)?);
        for ((output, value), (offset, scale)) in output.iter_mut().zip(row).zip(settings) {
            *output = (value - offset) * scale;
        }
        Ok(())
    };
    RowOperator::new("Scaler", function).parsed()
}

/// Puts the column's own value in place of the one that marks a gap.
pub(super) fn imputer(node: &NodeProto) -> Parsed {
    let fills = node.get_attr_vec::<f32>("imputed_value_floats")?;
    let gap = node
        .get_attr_opt::<f32>("replaced_value_float")?
        .unwrap_or(0.0);
    let function = move |row: &[f32], output: &mut [f32]| {
        for ((output, &value), fill) in output.iter_mut().zip(row).zip(by_column(&fills, row)?) {
            let is_gap = value == gap || (value.is_nan() && gap.is_nan());
            *output = if is_gap { fill } else { value };
        }
        Ok(())
    };
    RowOperator::new("Imputer", function).parsed()
}

/// 1 above the threshold, else 0.
pub(super) fn binarizer(node: &NodeProto) -> Parsed {
    let threshold = node.get_attr_opt::<f32>("threshold")?.unwrap_or(0.0);
    let function = move |row: &[f32], output: &mut [f32]| {
        for (output, &value) in output.iter_mut().zip(row) {
            *output = f32::from(value > threshold);
        }
        Ok(())
    };
    RowOperator::new("Binarizer", function).parsed()
}

/// A setting for each column of `row`, from one for each or one for all.
fn by_column(settings: &[f32], row: &[f32]) -> TractResult<impl Iterator<Item = f32>> {
    let (count, width) = (settings.len(), row.len());
    ensure!(
        count == 1 || count == width,
        "{count} settings do not fit {width} columns"
    );
    Ok(settings.iter().copied().cycle())
}
