//! The settings of a model among the small crates, as any learner.

use pipeline::core_types::{Error, Fit, FitUnsupervised, PartialFit, Predict};
use pipeline::{Model, Signal};
use sampling::{Generator, KFold, cross_validate};

use crate::sounds::{RATE, tone};

fn clips(pitches: &[f64]) -> (Vec<Vec<f32>>, Vec<String>) {
    (0..)
        .zip(pitches.repeat(9))
        .map(|(seed, hertz)| (tone(hertz, seed), hertz.to_string()))
        .unzip()
}

#[test]
fn it_is_cross_validated_by_sampling() {
    let (estimator, data) = (
        Model::params().estimator(Signal::new(RATE, 1)),
        clips(&[400.0, 900.0]),
    );
    let folds = KFold::new(3).stratified(&data.1).unwrap();
    let score = |(x, y): (Vec<Vec<f32>>, Vec<String>),
                 (new, actual): (Vec<Vec<f32>>, Vec<String>),
                 _: &mut _| {
        Ok::<_, Error>(Fit::fit(&estimator, &x, &y)?.predict(&new)? == actual)
    };
    assert_eq!(
        cross_validate(&data, &folds, score, &mut Generator::fixed()).unwrap(),
        [true; 3]
    );
}

#[test]
fn each_kind_of_target_gives_its_kind_of_model() {
    let estimator = Model::params().estimator(Signal::new(RATE, 1));
    let (x, labels) = clips(&[400.0, 650.0, 900.0]);
    let numbers: Vec<f32> = labels.iter().map(|label| label.parse().unwrap()).collect();
    let estimate = Fit::fit(&estimator, &x, &numbers)
        .unwrap()
        .predict_one(&tone(900.0, 77))
        .unwrap();
    assert!((estimate - 900.0).abs() < 50.0, "{estimate}");

    let detector = FitUnsupervised::fit(&estimator, &clips(&[400.0, 400.0]).0).unwrap();
    let score = detector.predict_one(&tone(2000.0, 77)).unwrap();
    assert!(Some(f64::from(score)) > detector.model().threshold());

    let (x, y) = clips(&[400.0, 900.0]);
    let mut online = Fit::fit(
        &Model::params().online(true).estimator(Signal::new(RATE, 1)),
        &x,
        &y,
    )
    .unwrap();
    let (x, y) = clips(&[2000.0]);
    online.partial_fit(&x, &y).unwrap();
    assert_eq!(online.predict_one(&tone(2000.0, 77)).unwrap(), "2000");
}
