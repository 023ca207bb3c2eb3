//! The cells of Label Studio's CSV export.

use serde_json::Value;

use crate::{Error, Result};

/// The name that a file had before Label Studio put eight hexadecimal digits in front of it.
pub(super) fn original_name(cell: &str) -> &str {
    let name = cell.rsplit(['/', '=']).next().unwrap_or(cell);
    let is_prefix =
        |prefix: &str| prefix.len() == 8 && prefix.bytes().all(|byte| byte.is_ascii_hexdigit());
    match name.split_once('-') {
        Some((prefix, rest)) if is_prefix(prefix) && cell.contains("/upload/") => rest,
        _ => name,
    }
}

/// The times and the label of each region in a cell, once for each of its labels.
pub(super) fn regions(cell: &str) -> Result<Vec<([f64; 2], String)>> {
    let refusal = || {
        Error::malformed(
            "the label is not Label Studio's list of regions, each with a start, an end and labels",
        )
    };
    let list: Vec<Value> = serde_json::from_str(cell).map_err(|_| refusal())?;
    let mut regions = Vec::new();
    for region in &list {
        let times = region["start"]
            .as_f64()
            .zip(region["end"].as_f64())
            .ok_or_else(refusal)?;
        for label in region["labels"].as_array().ok_or_else(refusal)? {
            regions.push((times.into(), label.as_str().ok_or_else(refusal)?.into()));
        }
    }
    Ok(regions)
}
