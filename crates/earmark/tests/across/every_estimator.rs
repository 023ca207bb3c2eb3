//! One suite of checks, run over every estimator.

use std::fmt::Debug;

use approx::assert_abs_diff_eq;
use earmark::core_types::{Error, Result};
use earmark::learners::{
    AffinityPropagation, Agglomerative, Birch, KnnRegressor, KnnScorer, MeanShift,
    OnlineLinearRegression, OnlineLogisticRegression, SpectralClustering,
};
use earmark::prelude::*;
use earmark::spectrop::learn::{Chain, LinearRegression, Nca, SpectralLearner};
use earmark::spectrop::{ChunkTransform, Window};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use crate::{clouds, in_mixed_units, labels};

const WIDTH: usize = 12;

trait Fitted: Tagged + Clone + Debug + Serialize + DeserializeOwned + Send + Sync {}

impl<M: Tagged + Clone + Debug + Serialize + DeserializeOwned + Send + Sync> Fitted for M {}

type Fitter<'a, M> = &'a (dyn Fn(&dyn AsMatrix<f64>) -> Result<M> + Sync);

/// A model's outputs, as one row of numbers for each row of the input.
type Outputs<M> = fn(&M, &dyn AsMatrix<f64>) -> Result<Matrix<f64>>;

fn predictions<M: Predict<f64, Output: Number>>(
    model: &M,
    x: &dyn AsMatrix<f64>,
) -> Result<Matrix<f64>> {
    let answers = model.predict(x)?;
    Ok(Matrix::from_fn(answers.len(), 1, |row, _| {
        answers[row].number()
    }))
}

trait Number {
    fn number(&self) -> f64;
}

macro_rules! number {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn number(&self) -> f64 {
                *self as f64
            }
        }
    )*};
}
number!(f64, u8, usize);

fn stored(model: &impl Serialize) -> Value {
    serde_json::from_str(&serde_json::to_string(model).unwrap()).unwrap()
}

/// The same seed gives the same model, whatever the threads and the layout; it survives serde; and
/// bad rows are refused.
fn check_fitting<M: Fitted>(fit: Fitter<'_, M>) -> M {
    let mut x = clouds(300, WIDTH, 1);
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        pool.unwrap().install(|| fit(&x).unwrap())
    };
    let model = on_threads(1);
    assert!(
        stored(&model) == stored(&on_threads(3)),
        "the thread count changed the model"
    );
    let mut nested = x.to_rows();
    let by_rows = fit(&nested).unwrap();
    assert!(
        stored(&model) == stored(&by_rows),
        "the layout changed the model"
    );
    let loaded: M = serde_json::from_value(stored(&model)).unwrap();
    assert!(stored(&model) == stored(&loaded), "serde changed the model");

    nested[5].pop();
    assert!(
        fit(&nested)
            .unwrap_err()
            .to_string()
            .contains("11 in row 5")
    );
    assert!(matches!(fit(&x.rows(0, 0)), Err(Error::Empty { .. })));
    x[(7, 2)] = f64::INFINITY;
    assert!(matches!(
        fit(&x),
        Err(Error::NotFinite {
            row: 7,
            column: 2,
            ..
        })
    ));
    model
}

fn check<M: Fitted>(fit: Fitter<'_, M>, outputs: Outputs<M>) {
    let model = check_fitting(fit);
    let x = clouds(40, WIDTH, 2);
    let batch = outputs(&model, &x).unwrap();
    let loaded: M = serde_json::from_value(stored(&model)).unwrap();
    assert_eq!(batch, outputs(&loaded, &x).unwrap());
    for index in 0..x.nrows() {
        let single = outputs(&model, &x.row(index)).unwrap();
        let expected: Vec<f64> = batch.row(index).iter().copied().collect();
        assert_abs_diff_eq!(single.as_slice(), &expected[..], epsilon = 1e-9);
    }
    assert_eq!(outputs(&model, &x.rows(0, 0)).unwrap().nrows(), 0);
    assert!(matches!(
        outputs(&model, &row(&[1.0])),
        Err(Error::Mismatch {
            expected: WIDTH,
            ..
        })
    ));
    assert!(matches!(
        outputs(&model, &row(&[f64::INFINITY; WIDTH])),
        Err(Error::NotFinite { .. })
    ));

    // Tall or wide, a model of columns of very different scale is sound. `scales` has values.
    for height in [10, 40] {
        let mixed = in_mixed_units(&clouds(height, WIDTH, 3));
        let loaded: M = serde_json::from_value(stored(&fit(&mixed).unwrap())).unwrap();
        let answers = outputs(&loaded, &mixed.to_rows()).unwrap();
        assert!(answers.iter().all(|value| value.is_finite()));
    }

    // A damaged model is refused on loading, or else is harmless.
    let small = stored(&fit(&x.rows(0, 15)).unwrap());
    let loaded = damaged(&small).into_iter().map(serde_json::from_value::<M>);
    let (accepted, refused): (Vec<_>, Vec<_>) = loaded.partition(|model| model.is_ok());
    assert!(!refused.is_empty());
    for model in accepted.into_iter().flatten() {
        assert!(outputs(&model, &x).map_or(true, |outputs| outputs.nrows() == 40));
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

#[test]
fn regressors() {
    check(&|x| Ridge::params().fit(x, &numbers(x)), predictions);
    check(&|x| KnnRegressor::params().fit(x, &numbers(x)), predictions);
    check(
        &|x| OnlineLinearRegression::params().fit(x, &numbers(x)),
        predictions,
    );
    check(
        &|x| LinearRegression::params().fit(x, &numbers(x)),
        predictions,
    );
}

#[test]
fn classifiers() {
    check(
        &|x| KnnClassifier::params().fit(x, &labels(x)),
        PredictProba::predict_proba,
    );
    check(
        &|x| OnlineLogisticRegression::params().fit(x, &labels(x)),
        PredictProba::predict_proba,
    );
    check(
        &|x| Lda::params().fit(x, &labels(x)),
        PredictProba::predict_proba,
    );
    for landmarks in [10, 1000] {
        let params = KernelClassifier::params().landmarks(landmarks);
        check(
            &|x| params.fit(x, &labels(x)),
            KernelClassifier::decision_scores,
        );
    }
}

#[test]
fn anomaly_scores() {
    check(&|x| KnnScorer::params().fit(x), predictions);
}

#[test]
fn clusterers() {
    check(&|x| KMeans::params().fit(x), predictions);
    check(&|x| Birch::params().fit(x), predictions);
    check(&|x| MeanShift::params().fit(x), predictions);
    check(&|x| AffinityPropagation::params().fit(x), predictions);
    check_fitting(&|x| SpectralClustering::params().fit(x));
    check_fitting(&|x| Agglomerative::params().fit(x));
}

#[test]
fn projections() {
    check(
        &|x| Pca::params().components(3).whiten(true).fit(x),
        Transform::transform,
    );
    check(&|x| Lda::params().fit(x, &labels(x)), Transform::transform);
    check(
        &|x| Nca::params().components(2).fit(x, &labels(x)),
        Transform::transform,
    );
    check(
        &|x| {
            Lda::params()
                .components(2)
                .clustered(KMeans::params())
                .fit(x)
        },
        Transform::transform,
    );
    let chain: Chain = "lda:2+pca:3".parse().unwrap();
    check(&|x| chain.params().fit(x, &labels(x)), Transform::transform);
    let spectra = ChunkTransform::new(WIDTH, Window::PeriodicHann).unwrap();
    let learner = SpectralLearner::unsupervised().chunk_transform(spectra);
    check(&|x| learner.fit(x), Transform::transform);
}

#[test]
fn incremental_projections() {
    let pca = |x: &dyn AsMatrix<f64>| {
        earmark::core_types::check::training_rows(x.dense()?.as_matrix())?;
        let mut model = Pca::params().components(3).incremental(WIDTH)?;
        model.partial_fit(x).map(|()| model)
    };
    let lda = |x: &dyn AsMatrix<f64>| {
        earmark::core_types::check::training_rows(x.dense()?.as_matrix())?;
        let mut model = Lda::params().incremental(WIDTH)?;
        model.partial_fit(x, &labels(x)).map(|()| model)
    };
    check(&pca, Transform::transform);
    check(&lda, PredictProba::predict_proba);
}

#[test]
fn preprocessors() {
    check(&|x| Scaler::params().fit(x), Transform::transform);
    check(
        &|x| Imputer::params(Ridge::params()).fit(x),
        Transform::transform,
    );
}
