//! What the entries of a data set give to learn.

use clip_features::{Error, internal::Remedy};

/// Whether an anomaly detector should take a recording with this label for normal.
pub(crate) fn is_normal(label: Option<&str>) -> bool {
    label.is_none_or(|label| label.trim().eq_ignore_ascii_case("normal"))
}

pub(crate) fn no_labels() -> Error {
    Remedy::Anomaly.after("the recordings have no labels: put each class in a subfolder or give a manifest a label column")
}
