//! ONNX models as batch models, run on the CPU by tract.
//!
//! An [`OnnxModel`] maps rows to rows. [`OnnxClassifier`] and [`OnnxRegressor`] read its output as
//! labels or as one number a row.

mod classifier;
mod file;
mod labels;
mod model;
mod operators;
mod plan;
mod regressor;
mod signature;

pub use classifier::OnnxClassifier;
pub use model::OnnxModel;
pub use regressor::OnnxRegressor;

use core_types::{Error, Result};
use tract_onnx::prelude::TractResult;

/// Runs tract's code. Its errors keep their whole chain of causes, and its panics become errors.
fn tract<R>(action: &str, call: impl FnOnce() -> TractResult<R>) -> Result<R> {
    crate::guard::guard("tract", || {
        call().map_err(|error| Error::foreign(format!("cannot {action}: {error:#}")))
    })
}

impl core_types::Tagged for OnnxModel {
    const TYPE_TAG: &'static str = "interop.onnx-model";
}

impl core_types::Tagged for OnnxRegressor {
    const TYPE_TAG: &'static str = "interop.onnx-regressor";
}

impl<L> core_types::Tagged for OnnxClassifier<L> {
    const TYPE_TAG: &'static str = "interop.onnx-classifier";
}
