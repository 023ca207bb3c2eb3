use learners::{Fit, KnnClassifier, KnnRegressor, Predict, PredictProba, Weighting, rows};

use crate::fixture::{assert_close, cases, matrix, read};

#[test]
fn the_nearest_rows_of_the_worked_example() {
    use learners::{FitUnsupervised, KnnScorer};

    let values: Vec<f64> = (0..1000).map(f64::from).collect();
    let x = learners::rows(&values, 5).unwrap();
    let model = FitUnsupervised::fit(&KnnScorer::params().neighbours(5), &x).unwrap();
    assert_eq!(
        model.nearest(&[10.0, 20.0, 30.0, 40.0, 50.0]).unwrap(),
        [6, 5, 7, 4, 8]
    );
}

#[test]
fn the_regressor_agrees_with_scikit_learn() {
    for case in cases("regression") {
        let (x, y, new) = (
            matrix(&case["x"]),
            read::<Vec<f64>>(&case["y"]),
            matrix(&case["new"]),
        );
        for (name, rule) in [
            ("knn", Weighting::Uniform),
            ("knn_by_distance", Weighting::Distance),
        ] {
            let model = KnnRegressor::params().weighting(rule).fit(&x, &y).unwrap();
            assert_close(&model.predict(&new).unwrap(), &case[name]);
        }
    }
}

#[test]
fn the_classifier_agrees_with_scikit_learn() {
    for case in cases("regression") {
        let (x, y, new) = (
            matrix(&case["x"]),
            read::<Vec<u8>>(&case["labels"]),
            matrix(&case["new"]),
        );
        let model = KnnClassifier::params().fit(&x, &y).unwrap();
        assert_eq!(
            model.predict(&new).unwrap(),
            read::<Vec<u8>>(&case["knn_labels"])
        );
        let model = KnnClassifier::params()
            .weighting(Weighting::Distance)
            .fit(&x, &y)
            .unwrap();
        let (found, expected) = (
            model.predict_proba(&new).unwrap(),
            matrix(&case["knn_shares"]),
        );
        approx::assert_relative_eq!(found, expected, epsilon = 1e-10);
    }
}

#[test]
fn rows_at_distance_zero_decide_alone() {
    let x = rows(&[1.0, 1.0, 2.0], 1).unwrap();
    let params = KnnRegressor::params().weighting(Weighting::Distance);
    let model = params.fit(&x, &[10.0, 20.0, 99.0]).unwrap();
    assert_eq!(model.predict_one(&[1.0]).unwrap(), 15.0);
}

#[test]
fn more_neighbours_than_rows_means_all_rows_and_none_is_an_error() {
    let x = rows(&[1.0, 2.0], 1).unwrap();
    let fit = |count| {
        KnnRegressor::params()
            .neighbours(count)
            .fit(&x, &[2.0, 4.0])
    };
    assert_eq!(fit(usize::MAX).unwrap().predict_one(&[0.0]).unwrap(), 3.0);
    assert!(fit(0).unwrap_err().to_string().contains("neighbours is 0"));
}

#[test]
fn small_gaps_far_from_the_origin_are_seen() {
    let x = rows(&[1e12, 1e12 + 1.0], 1).unwrap();
    let model = KnnClassifier::params()
        .neighbours(1)
        .fit(&x, &["near", "far"])
        .unwrap();
    assert_eq!(model.predict_one(&[1e12 + 0.6]).unwrap(), "far");
}
