use std::fs;

use core_types::{Error, Predict, Result, Transform};
use interop::onnx::{OnnxClassifier, OnnxModel, OnnxRegressor};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use prost::Message;
use serde_json::json;
use tract_onnx::pb::{GraphProto, ModelProto};

use crate::fixtures::{assert_refused, onnx, path};

fn bytes(name: &str) -> Vec<u8> {
    fs::read(path(&format!("{name}.onnx"))).unwrap()
}

fn edited(name: &str, edit: impl FnOnce(&mut GraphProto)) -> Vec<u8> {
    let mut proto = ModelProto::decode(&bytes(name)[..]).unwrap();
    edit(proto.graph.as_mut().unwrap());
    proto.encode_to_vec()
}

/// The model whose first node has `value` at the head of a list of integers.
fn with_integer(name: &str, list: &str, value: i64) -> Result<OnnxModel> {
    OnnxModel::from_bytes(&edited(name, |graph| {
        let mut attributes = graph.node[0].attribute.iter_mut();
        attributes
            .find(|attribute| attribute.name == list)
            .unwrap()
            .ints[0] = value;
    }))
}

#[test]
fn what_is_not_a_model_is_refused() {
    assert_refused(OnnxModel::from_bytes(b""), "not an ONNX file");
    assert_refused(OnnxModel::from_bytes(b"path,label\n"), "not an ONNX file");
    assert_refused(
        OnnxModel::from_bytes(&bytes("scikit-learn/forest")[..900]),
        "not an ONNX file",
    );
    assert_refused(OnnxModel::from_path(path("absent.onnx")), "absent.onnx");
}

#[test]
fn unsupported_operators_are_named() {
    assert_refused(
        OnnxModel::from_bytes(&bytes("scikit-learn/one_hot")),
        "operators: OneHotEncoder",
    );
    assert_refused(
        OnnxModel::from_bytes(&bytes("scikit-learn/dictionary")),
        "operators: DictVectorizer",
    );
}

#[test]
fn unsupported_inputs_are_explained() {
    let two = edited("scikit-learn/ridge", |graph| {
        graph.input.push(graph.input[0].clone())
    });
    assert_refused(OnnxModel::from_bytes(&two), "2 inputs");
    let with_width = |width| {
        OnnxModel::from_bytes(&edited("scikit-learn/ridge", |graph| {
            use tract_onnx::pb::{tensor_shape_proto::dimension, type_proto};
            let kind = graph.input[0].r#type.as_mut().unwrap();
            let type_proto::Value::TensorType(tensor) = kind.value.as_mut().unwrap();
            tensor.shape.as_mut().unwrap().dim[1].value =
                Option::map(width, dimension::Value::DimValue);
        }))
    };
    assert_refused(with_width(None), "only the batch axis dynamic");
    assert_refused(with_width(Some(i64::MAX)), "holds more than");
}

#[test]
fn bad_rows_are_refused() {
    let model = OnnxRegressor::new(onnx("scikit-learn/ridge")).unwrap();
    assert_refused(model.predict_one(&[0.0; 3]), "expected 4 columns, found 3");
    assert_refused(
        model.predict_one(&[0.0, f64::NAN, 0.0, 0.0]),
        "NaN at row 0, column 1",
    );
    assert_refused(
        model.predict_one(&[0.0, 0.0, 1e300, 0.0]),
        "1e300 at row 0, column 2",
    );
    assert_refused(
        model.predict_one(&[3e38, -3e38, 0.0, 0.0]),
        "the model's output has inf",
    );
}

#[test]
fn a_reading_must_fit_the_output() {
    let model = onnx("pytorch/mlp");
    assert_refused(
        OnnxRegressor::new(model.clone()),
        "expected 1 output columns, found 3",
    );
    assert_refused(OnnxClassifier::<i64>::new(model.clone()), "from_logits");
    assert_refused(
        OnnxClassifier::from_logits(model.clone(), 0..2),
        "expected 3 classes, found 2",
    );
    assert_refused(
        OnnxClassifier::from_logits(model.clone(), [1, 2, 1]),
        "repeats 1",
    );

    let mut stored = json!(OnnxClassifier::from_logits(model, 0..3).unwrap());
    stored["classes"] = json!([0, 1]);
    let loaded = serde_json::from_value::<OnnxClassifier<i32>>(stored);
    assert_refused(loaded.map_err(Error::foreign), "expected 3 classes");
}

#[test]
fn damaged_trees_and_machines_are_refused() {
    assert_refused(
        with_integer("scikit-learn/forest", "nodes_truenodeids", 0),
        "cycle",
    );
    assert_refused(
        with_integer("scikit-learn/forest", "nodes_falsenodeids", 99),
        "no node 99",
    );
    assert_refused(
        with_integer("scikit-learn/forest", "class_ids", 3),
        "output 3 of 3",
    );
    assert_refused(
        with_integer("scikit-learn/svc_binary", "vectors_per_class", 99),
        "support vectors",
    );
    let astray = with_integer("scikit-learn/forest", "nodes_featureids", 4).unwrap();
    assert_refused(astray.transform_one(&[0.0; 4]), "need 5 columns");
}

#[test]
fn a_panic_becomes_an_error() {
    let dangling = edited("scikit-learn/ridge", |graph| {
        graph.output[0].name = "nowhere".to_owned()
    });
    assert_refused(OnnxModel::from_bytes(&dangling), "tract panicked");
}

#[test]
fn weights_in_a_second_file_must_be_whole_and_in_the_folder() {
    let (model, weights) = (
        bytes("pytorch/external"),
        path("pytorch/external.onnx.data"),
    );
    assert_refused(OnnxModel::from_bytes(&model), "from_path");

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("external.onnx");
    fs::write(&file, model).unwrap();
    assert_refused(OnnxModel::from_path(&file), "external.onnx.data");
    fs::write(
        file.with_extension("onnx.data"),
        &fs::read(weights).unwrap()[..9],
    )
    .unwrap();
    assert_refused(OnnxModel::from_path(&file), "cut short");

    let escaping = edited("pytorch/external", |graph| {
        let entries = graph
            .initializer
            .iter_mut()
            .flat_map(|weight| &mut weight.external_data);
        for entry in entries.filter(|entry| entry.key == "location") {
            entry.value.insert_str(0, "../");
        }
    });
    let file = folder.path().join("inner/escaping.onnx");
    fs::create_dir(file.parent().unwrap()).unwrap();
    fs::write(&file, escaping).unwrap();
    assert_refused(OnnxModel::from_path(&file), "inside the model directory");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_changed_byte_gives_an_error_or_a_finite_answer(
        name in prop::sample::select(&["forest_binary", "scaler_pipeline", "svc_platt"][..]),
        place: Index,
        byte: u8,
    ) {
        let mut file = bytes(&format!("scikit-learn/{name}"));
        *place.get_mut(&mut file) = byte;
        match OnnxModel::from_bytes(&file).and_then(|model| model.transform_one(&[1.0_f64; 4])) {
            Ok(answer) => prop_assert!(answer.iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
    }
}
