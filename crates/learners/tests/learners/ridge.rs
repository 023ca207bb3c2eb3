use approx::assert_relative_eq;
use learners::{Fit, Predict, Ridge, rows};

use crate::fixture::{assert_close, cases, matrix, read};

#[test]
fn agrees_with_scikit_learn_on_tall_and_wide_data() {
    for case in cases("regression") {
        let (x, y, new) = (
            matrix(&case["x"]),
            read::<Vec<f64>>(&case["y"]),
            matrix(&case["new"]),
        );
        for (name, intercept) in [("ridge", true), ("ridge_through_origin", false)] {
            let model = Ridge::params()
                .alpha(2.5)
                .intercept(intercept)
                .fit(&x, &y)
                .unwrap();
            assert_close(&model.predict(&new).unwrap(), &case[name]);
        }
    }
}

#[test]
fn without_a_penalty_copies_share_a_coefficient_and_constants_get_none() {
    let x = rows(&[1.0, 1.0, 0.1, 2.0, 2.0, 0.1, 4.0, 4.0, 0.1], 3).unwrap();
    let model = Ridge::params()
        .alpha(0.0)
        .fit(&x, &[3.0, 5.0, 9.0])
        .unwrap();
    assert_relative_eq!(model.coefficients(), &[1.0, 1.0, 0.0][..], epsilon = 1e-12);
    assert_relative_eq!(model.intercept(), 1.0, epsilon = 1e-12);
}

#[test]
fn without_a_penalty_wide_data_is_fitted_exactly() {
    let x = rows(&[1.0, 0.0, 2.0, 0.0, 3.0, 1.0], 3).unwrap();
    let model = Ridge::params().alpha(0.0).fit(&x, &[1.0, 5.0]).unwrap();
    assert_relative_eq!(
        &model.predict(&x).unwrap()[..],
        &[1.0, 5.0][..],
        epsilon = 1e-12
    );
}

#[test]
fn f32_rows_far_from_the_origin_keep_their_slope() {
    let x = rows(&[10_000.0_f32, 10_001.0, 10_002.0], 1).unwrap();
    let model = Ridge::params()
        .alpha(0.0)
        .fit(&x, &[0.0, 2.0, 4.0])
        .unwrap();
    assert_eq!(model.predict_one(&[10_003.0_f32]).unwrap(), 6.0);
}

#[test]
fn bad_settings_and_targets_are_named() {
    let x = rows(&[1.0, 2.0], 1).unwrap();
    let error = |alpha, y: &[f64]| {
        Ridge::params()
            .alpha(alpha)
            .fit(&x, y)
            .unwrap_err()
            .to_string()
    };
    assert!(error(-1.0, &[1.0, 2.0]).starts_with("alpha is -1"));
    assert!(error(1.0, &[1.0, f64::NAN]).starts_with("the target has NaN at row 1"));
    assert_eq!(
        error(1.0, &[1.0]),
        "expected 2 targets (one a row), found 1"
    );
}
