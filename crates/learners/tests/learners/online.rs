use std::fmt::Debug;

use approx::assert_relative_eq;
use learners::{
    Fit, Matrix, OnlineLinearRegression, OnlineLogisticRegression, PartialFit, Predict,
    PredictProba, row, rows,
};
use proptest::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use crate::fixture::{SCIKIT_LEARN, assert_close, blobs, cases, matrix, read, reloaded, seeded};

/// The same columns in units from a billionth to a billion, far from the origin.
fn in_other_units(x: &Matrix<f64>) -> Matrix<f64> {
    x.map_with_location(|_, column, value| (value + 500.0) * [1e-9, 1e9, 1.0][column % 3])
}

fn accuracy(predicted: &[usize], actual: &[usize]) -> f64 {
    let hits = predicted.iter().zip(actual).filter(|(p, a)| p == a);
    hits.count() as f64 / actual.len() as f64
}

#[test]
fn linear_equals_standardised_batch_ridge_in_any_units() {
    for case in cases("regression") {
        let (x, y, new) = (
            matrix(&case["x"]),
            read::<Vec<f64>>(&case["y"]),
            matrix(&case["new"]),
        );
        for (x, new) in [(in_other_units(&x), in_other_units(&new)), (x, new)] {
            let model = OnlineLinearRegression::params()
                .alpha(2.5)
                .fit(&x, &y)
                .unwrap();
            assert_close(&model.predict(&new).unwrap(), &case["standardised_ridge"]);
        }
    }
}

#[test]
fn linear_with_a_half_life_follows_a_change() {
    let (x, _) = blobs(400, 2, 2);
    let params = OnlineLinearRegression::params().half_life(20.0);
    let mut model = params.fit(&x, x.column(0).as_slice()).unwrap();
    assert_relative_eq!(
        model.coefficients().unwrap(),
        &[1.0, 0.0][..],
        epsilon = 1e-3
    );
    model.partial_fit(&x, x.column(1).as_slice()).unwrap();
    assert_relative_eq!(
        model.coefficients().unwrap(),
        &[0.0, 1.0][..],
        epsilon = 1e-3
    );
    assert_eq!(model.rows_seen(), 800);
}

#[test]
fn linear_with_a_half_life_drops_a_column_that_has_gone_still() {
    let (mut x, _) = blobs(5000, 3, 2);
    x.view_mut((50, 1), (4950, 1)).fill(0.3);
    let y = x.column(0) + x.column(2) * 0.01;
    let params = OnlineLinearRegression::params().half_life(20.0);
    let model = params.fit(&x.columns(0, 2), y.as_slice()).unwrap();
    assert_relative_eq!(model.predict_one(&[2.0, 1.3]).unwrap(), 2.0, epsilon = 0.01);
}

#[test]
fn logistic_comes_close_to_the_batch_optimum_in_any_units() {
    let case = &SCIKIT_LEARN["classification"];
    let (x, new) = (matrix(&case["x"]), matrix(&case["new"]));
    let (y, actual): (Vec<usize>, Vec<usize>) = (read(&case["labels"]), read(&case["new_labels"]));
    for (x, new) in [(in_other_units(&x), in_other_units(&new)), (x, new)] {
        let model = OnlineLogisticRegression::params().fit(&x, &y).unwrap();
        let shares = model.predict_proba(&new).unwrap();
        let losses = actual
            .iter()
            .enumerate()
            .map(|(row, &class)| -shares[(row, class)].ln());
        let loss = losses.sum::<f64>() / actual.len() as f64;
        assert!(loss < 1.05 * read::<f64>(&case["log_loss"]), "{loss}");
        let accuracy = accuracy(&model.predict(&new).unwrap(), &actual);
        assert!(
            accuracy > read::<f64>(&case["accuracy"]) - 0.03,
            "{accuracy}"
        );
    }
}

#[test]
fn logistic_meets_classes_one_after_another_and_forgets_none() {
    let (x, y) = blobs(2000, 6, 4);
    let of_class = |class: usize| x.rows_with_step(class, 500, 3);
    let mut model = OnlineLogisticRegression::params()
        .fit(&of_class(2), &[2; 500])
        .unwrap();
    assert_eq!(model.predict_proba_one(&[0.0; 6]).unwrap(), [1.0]);
    for class in [3, 0, 1] {
        model.partial_fit(&of_class(class), &[class; 500]).unwrap();
    }
    assert_eq!(model.classes(), [0, 1, 2, 3]);
    assert_eq!(accuracy(&model.predict(&x).unwrap(), &y), 1.0);
}

#[test]
fn logistic_learns_a_late_class_from_a_few_rows() {
    let (x, y) = blobs(6000, 4, 3);
    let early: Vec<usize> = (0..6000).filter(|&row| y[row] != 2).collect();
    let labels: Vec<usize> = early.iter().map(|&row| y[row]).collect();
    let fitted = OnlineLogisticRegression::params().fit(&x.select_rows(&early), &labels);
    let mut model = fitted.unwrap();
    model
        .partial_fit(&x.rows_with_step(2, 20, 2), &[2; 20])
        .unwrap();
    assert!(accuracy(&model.predict(&x).unwrap(), &y) > 0.98);
}

#[test]
fn logistic_without_memory_learns_mixed_classes_and_keeps_no_rows() {
    let (x, y) = blobs(300, 3, 3);
    let model = OnlineLogisticRegression::params()
        .memory(0)
        .fit(&x, &y)
        .unwrap();
    assert_eq!(accuracy(&model.predict(&x).unwrap(), &y), 1.0);
    assert!(
        !serde_json::to_string(&model)
            .unwrap()
            .contains(&x[(299, 0)].to_string())
    );
}

#[test]
fn logistic_gives_probabilities_for_a_wild_row() {
    let x = rows(&[1e-100, 5.0, 3e-100, 5.0], 2).unwrap();
    let model = OnlineLogisticRegression::params()
        .fit(&x, &[false, true])
        .unwrap();
    assert_eq!(
        model.predict_proba_one(&[1e100, -1e100]).unwrap(),
        [0.0, 1.0]
    );
}

fn check_resumes<Y: Clone, P>(params: P, x: &Matrix<f64>, y: &[Y], batch: usize)
where
    P: Fit<f64, Y, Model: PartialFit<f64, Y> + Serialize + DeserializeOwned + PartialEq + Debug>,
{
    let mut model = params.fit(&x.rows(0, 1), &y[..1]).unwrap();
    for start in (1..y.len()).step_by(batch) {
        let count = batch.min(y.len() - start);
        model = reloaded(&model);
        // Refused batches must leave no trace.
        let spoilt = rows(&[1.0, 1.0, 1.0, 1.0, f64::NAN, 1.0], 3).unwrap();
        assert!(model.partial_fit(&spoilt, &y[..2]).is_err());
        assert!(model.partial_fit(&x.rows(0, 3), &y[..2]).is_err());
        assert!(model.partial_fit(&row(&[1.0]), &y[..1]).is_err());
        model
            .partial_fit(&x.rows(start, count), &y[start..][..count])
            .unwrap();
    }
    assert_eq!(model, params.fit(x, y).unwrap());
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn stopping_and_resuming_changes_no_bit(batch in 1..40_usize, seed: u64) {
        let (x, y) = blobs(101, 3, 3);
        let logistic = OnlineLogisticRegression::params().memory(8).seed(seed);
        check_resumes(logistic, &x, &y, batch);
        let y: Vec<f64> = y.iter().map(|&class| class as f64).collect();
        check_resumes(OnlineLinearRegression::params().half_life(30.0), &x, &y, batch);
    }
}
