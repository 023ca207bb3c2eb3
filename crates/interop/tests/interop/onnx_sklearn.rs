//! skl2onnx exports against scikit-learn's own answers.

use core_types::{Matrix, Predict, PredictProba, Transform};
use interop::onnx::{OnnxClassifier, OnnxModel, OnnxRegressor};
use serde_json::Value;

use crate::fixtures::{
    answers, assert_close, assert_refused, column, list, matrix, onnx, reloaded,
};

const SINGLE_PRECISION: f64 = 1e-5;

fn load(name: &str) -> (OnnxModel, Matrix<f64>, Value) {
    let answers = answers("scikit-learn");
    (
        onnx(&format!("scikit-learn/{name}")),
        matrix(&answers["x"]),
        answers[name].clone(),
    )
}

fn labels_match(name: &str) -> (OnnxClassifier<String>, Matrix<f64>, Matrix<f64>) {
    let (model, x, expected) = load(name);
    let model = OnnxClassifier::<String>::new(model).unwrap();
    assert_eq!(model.classes(), list::<String>(&expected["classes"]));
    assert_eq!(
        model.predict(&x).unwrap(),
        list::<String>(&expected["labels"])
    );
    (model, x, matrix(&expected["output"]))
}

fn probabilities_match(name: &str) {
    let (model, x, expected) = labels_match(name);
    assert_close(
        &model.predict_proba(&x).unwrap(),
        &expected,
        SINGLE_PRECISION,
    );
}

fn scores_match(name: &str) {
    let (model, x, expected) = labels_match(name);
    let scores = model.model().transform(&x).unwrap();
    assert_close(
        &scores.columns(0, expected.ncols()).into(),
        &expected,
        SINGLE_PRECISION,
    );
    assert_refused(model.predict_proba(&x), "expected probabilities");
}

fn predictions_match(name: &str) {
    let (model, x, expected) = load(name);
    let predicted = OnnxRegressor::new(model).unwrap().predict(&x).unwrap();
    assert_close(
        &column(predicted),
        &matrix(&expected["output"]),
        SINGLE_PRECISION,
    );
}

fn rows_match(name: &str) {
    let (model, x, expected) = load(name);
    assert_close(
        &model.transform(&x).unwrap(),
        &matrix(&expected["output"]),
        SINGLE_PRECISION,
    );
}

macro_rules! fixtures {
    ($check:ident: $($name:ident),+) => {$(
        #[test]
        fn $name() {
            $check(stringify!($name));
        }
    )+};
}

fixtures!(probabilities_match: logistic, logistic_strings, logistic_binary, scaler_pipeline, lda);
fixtures!(probabilities_match: forest, forest_binary, forest_plain, boosting, boosting_binary);
fixtures!(probabilities_match: naive_bayes, neighbours, mlp, mlp_plain, svc_calibrated);
fixtures!(scores_match: linear_svc, svc, svc_binary);
fixtures!(predictions_match: ridge, forest_regressor, boosting_regressor, mlp_regressor);
fixtures!(predictions_match: svr, one_class_svm);
fixtures!(rows_match: two_targets, pca, kmeans, cleaning);

#[test]
fn double_precision_is_kept() {
    let (model, x, expected) = labels_match("logistic_double");
    assert_close(&model.predict_proba(&x).unwrap(), &expected, 1e-9);
}

#[test]
fn platt_scaling_agrees_to_libsvm_s_stopping_rule() {
    let (model, x, expected) = labels_match("svc_platt");
    assert_close(&model.predict_proba(&x).unwrap(), &expected, 5e-3);
}

#[test]
fn labels_take_the_caller_s_type() {
    let (model, x, _) = load("logistic");
    let codes = OnnxClassifier::<i8>::new(model.clone()).unwrap();
    assert_eq!(codes.classes(), [-1, 7, 30]);
    assert_eq!(
        codes.predict(&x.cast::<f32>().rows(0, 2)).unwrap(),
        [30, -1]
    );
    assert_refused(
        OnnxClassifier::<usize>::new(model),
        "\"-1\"; expected a value of type usize",
    );
}

#[test]
fn the_chosen_output_is_stored() {
    let (model, x, expected) = load("kmeans");
    assert_eq!(Vec::from_iter(model.output_names()), ["label", "scores"]);
    assert_refused(
        model.clone().with_output("cluster"),
        "one of [\"label\", \"scores\"]",
    );
    let distances = matrix(&expected["output"]);
    let nearest = distances
        .row_iter()
        .map(|row| row.transpose().argmin().0 as f64);
    let model = reloaded(&model.with_output("label").unwrap());
    assert_eq!(model.transform(&x).unwrap(), column(nearest.collect()));
}

#[test]
fn stored_models_answer_bit_for_bit() {
    let (model, x, _) = labels_match("forest");
    assert_eq!(
        reloaded(&model).predict_proba(&x).unwrap(),
        model.predict_proba(&x).unwrap()
    );
    let model = OnnxRegressor::new(load("ridge").0).unwrap();
    assert_eq!(
        reloaded(&model).predict(&x).unwrap(),
        model.predict(&x).unwrap()
    );
}

#[test]
fn any_number_of_rows_fits() {
    let (model, x, expected) = load("ridge");
    let expected = matrix(&expected["output"]);
    // The largest takes more than one call.
    for height in [0, 1, 16_390] {
        let cycled = |m: &Matrix<f64>| Matrix::from_fn(height, m.ncols(), |i, j| m[(i % 12, j)]);
        assert_close(
            &model.transform(&cycled(&x)).unwrap(),
            &cycled(&expected),
            SINGLE_PRECISION,
        );
    }
}
