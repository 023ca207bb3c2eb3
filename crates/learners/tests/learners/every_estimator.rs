//! One suite of checks, run over every estimator.

use std::fmt::Debug;

use learners::{
    AffinityPropagation, Agglomerative, AsMatrix, Birch, Error, Fit, FitUnsupervised, KMeans,
    KnnClassifier, KnnRegressor, Matrix, MeanShift, OnlineLinearRegression,
    OnlineLogisticRegression, Predict, Result, Ridge, SpectralClustering, rows,
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use crate::fixture::{blobs, reloaded};

trait Model: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync {}

impl<M: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync> Model for M {}

type Fitter<'a, M> = &'a (dyn Fn(&dyn AsMatrix<f64>) -> Result<M> + Sync);

fn check_fitting<M: Model>(fit: Fitter<'_, M>) -> M {
    let (mut x, _) = blobs(500, 12, 3);
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        pool.unwrap().install(|| fit(&x).unwrap())
    };
    let model = on_threads(1);
    assert_eq!(model, on_threads(3), "the thread count changed the model");
    assert_eq!(
        model,
        fit(&rows(x.transpose().as_slice(), 12).unwrap()).unwrap()
    );
    assert_eq!(model, reloaded(&model));

    assert!(matches!(fit(&x.rows(0, 0)), Err(Error::Empty { .. })));
    assert!(matches!(fit(&x.columns(0, 0)), Err(Error::Empty { .. })));
    x[(7, 2)] = f64::NAN;
    assert!(matches!(
        fit(&x),
        Err(Error::NotFinite {
            row: 7,
            column: 2,
            ..
        })
    ));
    x[(7, 2)] = 1e200;
    assert!(
        fit(&x)
            .unwrap_err()
            .to_string()
            .contains("1e200 at row 7, column 2")
    );
    model
}

fn check_predicting<M: Model + Predict<f64, Output: PartialEq + Debug>>(fit: Fitter<'_, M>) {
    let model = check_fitting(fit);
    let (x, _) = blobs(40, 12, 3);
    let answers = model.predict(&x).unwrap();
    assert_eq!(answers, reloaded(&model).predict(&x).unwrap());
    for (row, answer) in x.transpose().as_slice().chunks(12).zip(&answers) {
        assert_eq!(&model.predict_one(row).unwrap(), answer);
    }
    assert!(model.predict(&x.rows(0, 0)).unwrap().is_empty());
    assert!(matches!(
        model.predict_one(&[1.0]),
        Err(Error::Mismatch { expected: 12, .. })
    ));
    assert!(matches!(
        model.predict_one(&[f64::INFINITY; 12]),
        Err(Error::NotFinite { .. })
    ));

    // A damaged model is refused on loading, or else is harmless.
    let small = serde_json::to_value(fit(&x.view((0, 0), (9, 2))).unwrap()).unwrap();
    let loaded = damaged(&small).into_iter().map(serde_json::from_value::<M>);
    let (accepted, refused): (Vec<_>, Vec<_>) = loaded.partition(|model| model.is_ok());
    assert!(!refused.is_empty());
    for model in accepted.into_iter().flatten() {
        assert!(
            model
                .predict(&x.columns(0, 2))
                .map_or(true, |answers| answers.len() == 40)
        );
    }
}

/// Every copy of a document with one list cut or one whole number changed.
fn damaged(value: &Value) -> Vec<Value> {
    let mut copies = Vec::new();
    let mut damage_part = |pointer: String| {
        for part in damaged(value.pointer(&pointer).unwrap()) {
            let mut copy = value.clone();
            *copy.pointer_mut(&pointer).unwrap() = part;
            copies.push(copy);
        }
    };
    match value {
        Value::Object(fields) => fields.keys().for_each(|key| damage_part(format!("/{key}"))),
        Value::Array(items) if !items.is_empty() => {
            damage_part("/0".into());
            copies.extend([items[1..].into(), Value::Array(Vec::new())]);
        }
        Value::Number(number) if number.is_u64() => copies.extend([0.into(), u64::MAX.into()]),
        _ => {}
    }
    copies
}

fn numbers(x: &dyn AsMatrix<f64>) -> Vec<f64> {
    labels(x).into_iter().map(f64::from).collect()
}

fn labels(x: &dyn AsMatrix<f64>) -> Vec<u8> {
    (0..x.as_matrix().nrows())
        .map(|row| (row % 3) as u8)
        .collect()
}

#[test]
fn regressors() {
    check_predicting(&|x| Ridge::params().fit(x, &numbers(x)));
    check_predicting(&|x| KnnRegressor::params().fit(x, &numbers(x)));
    check_predicting(&|x| OnlineLinearRegression::params().fit(x, &numbers(x)));
}

#[test]
fn classifiers() {
    check_predicting(&|x| KnnClassifier::params().fit(x, &labels(x)));
    check_predicting(&|x| OnlineLogisticRegression::params().fit(x, &labels(x)));
}

#[test]
fn clusterers() {
    check_predicting(&|x| KMeans::params().fit(x));
    check_predicting(&|x| Birch::params().fit(x));
    check_predicting(&|x| MeanShift::params().fit(x));
    check_predicting(&|x| AffinityPropagation::params().fit(x));
    check_fitting(&|x| SpectralClustering::params().fit(x));
    check_fitting(&|x| Agglomerative::params().fit(x));
}

#[test]
fn a_damaged_tree_or_labelling_is_refused() {
    let tree = Agglomerative::params().fit(&Matrix::<f64>::identity(3, 3));
    let mut stored = serde_json::to_value(tree.unwrap()).unwrap();
    stored["merges"][0]["rows"][1] = 9.into();
    assert!(serde_json::from_value::<Agglomerative>(stored).is_err());
    assert!(serde_json::from_str::<SpectralClustering>(r#"{"labels":[0,2]}"#).is_err());
}
