//! Operators of the `ai.onnx.ml` domain that scikit-learn's exports need and tract lacks.
//!
//! Three replace tract's own. Its two classifiers refuse string labels, its trees also mislabel
//! two classes and follow a damaged file's node numbers unchecked, and its
//! `ArrayFeatureExtractor` drops an axis that the exports need.

mod columns;
mod coupling;
mod extractor;
mod forest;
mod linear;
mod link;
mod row_operator;
mod svm;
mod trees;

use tract_onnx::{
    model::OnnxOpRegister,
    tract_hir::{internal::*, ops::identity::Identity},
};

/// An operator, and the names that it takes from an enclosing graph.
type Parsed = TractResult<(Box<dyn InferenceOp>, Vec<String>)>;

pub(super) fn register(operators: &mut OnnxOpRegister) {
    // ZipMap only pairs each score with its label, so the scores stay a matrix.
    operators.insert("ZipMap", |_, _| Ok((Box::new(Identity), Vec::new())));
    operators.insert("ArrayFeatureExtractor", |_, _| {
        Ok((expand(extractor::Extractor), Vec::new()))
    });
    operators.insert("Binarizer", |_, node| columns::binarizer(node));
    operators.insert("Imputer", |_, node| columns::imputer(node));
    operators.insert("LinearClassifier", |_, node| linear::classifier(node));
    operators.insert("Scaler", |_, node| columns::scaler(node));
    operators.insert("SVMClassifier", |_, node| svm::classifier(node));
    operators.insert("SVMRegressor", |_, node| svm::regressor(node));
    operators.insert("TreeEnsembleClassifier", |_, node| trees::classifier(node));
    operators.insert("TreeEnsembleRegressor", |_, node| trees::regressor(node));
}
