//! PyTorch exports against PyTorch's own answers.

use core_types::{Predict, PredictProba, Transform};
use interop::onnx::{OnnxClassifier, OnnxRegressor};

use crate::fixtures::{
    answers, assert_close, assert_refused, column, list, matrix, onnx, reloaded,
};

const SINGLE_PRECISION: f64 = 1e-5;

macro_rules! outputs_match {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            let (name, answers) = (stringify!($name), answers("pytorch"));
            let output = onnx(&format!("pytorch/{name}")).transform(&matrix(&answers["x"])).unwrap();
            assert_close(&output, &matrix(&answers[name]["output"]), SINGLE_PRECISION);
        }
    )+};
}

outputs_match!(mlp, mlp_script, fixed_batch, no_batch, cnn, cnn_script);
outputs_match!(lstm, lstm_script, transformer);

#[test]
fn logits_give_labels_and_probabilities() {
    let answers = answers("pytorch");
    let x = matrix(&answers["x"]);
    let model =
        reloaded(&OnnxClassifier::from_logits(onnx("pytorch/mlp"), ['c', 'a', 'b']).unwrap());
    let best = list::<usize>(&answers["mlp"]["labels"]);
    assert_eq!(
        model.predict(&x).unwrap(),
        Vec::from_iter(best.iter().map(|&i| ['c', 'a', 'b'][i]))
    );
    let expected = matrix(&answers["mlp"]["probabilities"]);
    assert_close(
        &model.predict_proba(&x).unwrap(),
        &expected,
        SINGLE_PRECISION,
    );
    assert_eq!(
        model
            .predict_proba(&(x * 1e6))
            .unwrap()
            .column_sum()
            .as_slice(),
        [1.0; 7]
    );
}

#[test]
fn the_stored_layout_still_loads() {
    use base64::prelude::*;
    let file = std::fs::read(crate::fixtures::path("pytorch/mlp.onnx")).unwrap();
    let stored = serde_json::json!({
        "model": {"onnx": BASE64_STANDARD.encode(file), "output": "linear_1"},
        "classes": [0, 1, 2],
        "reading": "logits",
    });
    let model: OnnxClassifier<usize> = serde_json::from_value(stored.clone()).unwrap();
    let answers = answers("pytorch");
    let predicted = model.predict(&matrix(&answers["x"])).unwrap();
    assert_eq!(predicted, list::<usize>(&answers["mlp"]["labels"]));
    assert_eq!(serde_json::json!(model), stored);
}

#[test]
fn probabilities_pass_through() {
    let answers = answers("pytorch");
    let x = matrix(&answers["x"]);
    let model = OnnxClassifier::from_probabilities(onnx("pytorch/softmax"), 0..3).unwrap();
    let expected = matrix(&answers["softmax"]["output"]);
    assert_close(
        &model.predict_proba(&x).unwrap(),
        &expected,
        SINGLE_PRECISION,
    );
    let mistaken = OnnxClassifier::from_probabilities(onnx("pytorch/mlp"), 0..3).unwrap();
    assert_refused(mistaken.predict_proba(&x), "expected probabilities");
}

#[test]
fn one_output_scores_the_second_of_two_classes() {
    let answers = answers("pytorch");
    let x = matrix(&answers["x"]);
    let logit = OnnxClassifier::from_logits(onnx("pytorch/one_logit"), [false, true]);
    let sigmoid = OnnxClassifier::from_probabilities(onnx("pytorch/sigmoid"), [false, true]);
    let expected = [
        &answers["one_logit"]["probabilities"],
        &answers["sigmoid"]["output"],
    ];
    for (model, expected) in [logit.unwrap(), sigmoid.unwrap()]
        .iter()
        .zip(expected.map(matrix))
    {
        let second = model.predict_proba(&x).unwrap().columns(1, 1).into();
        assert_close(&second, &expected, SINGLE_PRECISION);
        assert_eq!(
            model.predict(&x).unwrap(),
            Vec::from_iter(expected.iter().map(|&p| p > 0.5))
        );
    }
}

#[test]
fn a_network_is_a_regressor() {
    let answers = answers("pytorch");
    let model = OnnxRegressor::new(onnx("pytorch/one_logit")).unwrap();
    let predicted = column(model.predict(&matrix(&answers["x"])).unwrap());
    assert_close(
        &predicted,
        &matrix(&answers["one_logit"]["output"]),
        SINGLE_PRECISION,
    );
}

#[test]
fn weights_from_a_second_file_are_stored_with_the_model() {
    let answers = answers("pytorch");
    let output = reloaded(&onnx("pytorch/external"))
        .transform(&matrix(&answers["x"]))
        .unwrap();
    assert_close(
        &output,
        &matrix(&answers["external"]["output"]),
        SINGLE_PRECISION,
    );
}
