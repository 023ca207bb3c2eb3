//! Each library's models in modelstore's handler: saved, reopened and refused as online models.

use core_types::Matrix;
use modelstore::{Handler, Store};
use serde_json::Value;
use tempfile::TempDir;

use crate::fixtures::{answers, list, matrix};

fn setup() -> (TempDir, Store, Value, Matrix<f64>) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let answers = answers("scikit-learn");
    let x = matrix(&answers["x"]);
    (folder, store, answers, x)
}

#[cfg(feature = "linfa")]
#[test]
fn a_linfa_classifier_is_fitted_and_resumed() {
    use interop::linfa::ClassifierParams;
    use linfa_logistic::MultiLogisticRegression;

    let (_folder, store, answers, x) = setup();
    let open = || {
        let params = ClassifierParams::new(MultiLogisticRegression::default());
        let builder = Handler::classifier(&store, "machine", "linfa-logistic");
        builder.settings(&params)?.learner(params).open()
    };
    let mut handler = open().unwrap();
    let targets: Vec<String> = list(&answers["logistic_strings"]["targets"]);
    handler
        .fit(&matrix(&answers["training"]), &targets)
        .unwrap();

    let mut resumed = open().unwrap();
    assert_eq!(
        resumed.predict_proba(&x).unwrap(),
        handler.predict_proba(&x).unwrap()
    );
    let labels: Vec<String> = list(&answers["logistic_strings"]["labels"]);
    assert_eq!(resumed.monitor(&x, &labels).unwrap()["accuracy"], 1.0);
    assert!(
        resumed
            .partial_fit(&x, &labels)
            .unwrap_err()
            .to_string()
            .contains("batch")
    );
}

#[cfg(feature = "smartcore")]
#[test]
fn a_smartcore_regressor_is_resumed_with_its_preprocessor() {
    use interop::smartcore::{RegressorParams, UnsupervisedParams};
    use smartcore::{
        decomposition::pca::{PCA, PCAParameters},
        linear::linear_regression::LinearRegression,
    };

    let (_folder, store, answers, x) = setup();
    let open = || {
        let rotation = PCAParameters::default().with_n_components(4);
        Handler::regressor(&store, "level", "smartcore-linear")
            .learner(RegressorParams::new(
                LinearRegression::fit,
                Default::default(),
            ))
            .preprocess(UnsupervisedParams::new(PCA::fit, rotation))
            .open()
    };
    let mut handler = open().unwrap();
    let targets: Vec<f64> = list(&answers["ridge"]["targets"]);
    handler
        .fit(&matrix(&answers["training"]), &targets)
        .unwrap();

    let mut resumed = open().unwrap();
    assert_eq!(resumed.predict(&x).unwrap(), handler.predict(&x).unwrap());
    let levels = matrix(&answers["two_targets"]["output"]);
    assert!(resumed.monitor(&x, levels.column(0).as_slice()).unwrap()["mae"] < 1e-8);
}

#[cfg(feature = "onnx")]
#[test]
fn an_onnx_classifier_is_resumed_without_its_file() {
    use interop::onnx::OnnxClassifier;

    use crate::fixtures::{assert_close, onnx};

    let (_folder, store, answers, x) = setup();
    let builder = || Handler::classifier(&store, "machine", "onnx");
    let model = OnnxClassifier::<String>::new(onnx("scikit-learn/scaler_pipeline")).unwrap();
    builder().initial(model).open().unwrap();

    let mut resumed = builder().open().unwrap();
    let expected = &answers["scaler_pipeline"];
    assert_close(
        &resumed.predict_proba(&x).unwrap(),
        &matrix(&expected["output"]),
        1e-5,
    );
    let labels: Vec<String> = list(&expected["labels"]);
    assert_eq!(resumed.monitor(&x, &labels).unwrap()["accuracy"], 1.0);
    assert!(
        resumed
            .partial_fit(&x, &labels)
            .unwrap_err()
            .to_string()
            .contains("batch")
    );
}
