use approx::assert_relative_eq;
use learners::{KnnClassifier, KnnRegressor, Ridge};
use preprocess::{
    Error, FitUnsupervised, FnEstimator, Imputer, Matrix, Transform, columns_with_missing, rows,
};
use proptest::prelude::*;

use crate::fixture::{Case, reloaded, seeded};

const NAN: f64 = f64::NAN;

#[test]
fn with_ridge_the_error_is_within_5_percent_of_iterative_imputer() {
    for case in Case::all() {
        let x = case.holed();
        let imputer = Imputer::params(Ridge::params()).fit(&x.rows(0, case.training));
        let ours = case.errors_of(&imputer.unwrap().transform(&x).unwrap());
        for peer in ["default", "ridge"] {
            for (ours, theirs) in ours.iter().zip(case.errors[peer]) {
                println!(
                    "error over that of IterativeImputer ({peer}): {:.4}",
                    ours / theirs
                );
                assert!(*ours <= 1.05 * theirs, "{ours} against {theirs}");
            }
        }
    }
}

#[test]
fn a_different_type_for_each_column_beats_the_mean_and_survives_saving() {
    for case in Case::all() {
        let x = case.holed();
        let params = Imputer::params(Ridge::params())
            .numeric_alike([3], Ridge::params().alpha(0.1))
            .numeric([0, 2], KnnRegressor::params());
        let imputer = params.fit(&x.rows(0, case.training)).unwrap();
        let filled = imputer.transform(&x).unwrap();
        assert!(case.errors_of(&filled)[1] < 0.75 * case.errors["mean"][1]);
        assert_eq!(reloaded(&imputer).transform(&x).unwrap(), filled);
    }
}

#[test]
fn each_column_gets_the_estimator_chosen_for_it() {
    let constant = |value: f64| {
        FnEstimator::new(
            |_, _: &[f64]| Ok(()),
            move |_, x| Ok(vec![value; x.nrows()]),
        )
    };
    let params = Imputer::params(constant(10.0))
        .numeric_alike([1, 2], constant(20.0))
        .numeric([2], KnnRegressor::params());
    let imputer = params
        .fit(&rows(&[1.0, 2.0, 3.0, 4.0, 5.0, 7.0], 3).unwrap())
        .unwrap();
    assert_eq!(imputer.transform_one(&[NAN; 3]).unwrap(), [10.0, 20.0, 5.0]);
}

#[test]
fn categories_are_predicted_as_classes_and_used_without_an_order() {
    // The level does not rise with the code, so a line through the codes would miss it.
    let truth = Matrix::from_fn(30, 2, |row, column| {
        [[-1.0, 5.0], [2.5, 50.0], [7.0, 20.0]][row % 3][column]
    });
    let mut x = truth.clone();
    (x[(1, 0)], x[(2, 0)], x[(3, 1)], x[(4, 1)]) = (NAN, NAN, NAN, NAN);
    let params = Imputer::params(Ridge::params().alpha(1e-6));
    let imputer = params
        .categorical([0], KnnClassifier::params())
        .fit(&x)
        .unwrap();
    let filled = reloaded(&imputer).transform(&x).unwrap();
    assert_eq!(filled.column(0), truth.column(0));
    assert_relative_eq!(filled, truth, epsilon = 1e-3);
    assert!(imputer.settled() && imputer.rounds() < 10);
    let unknown = imputer.transform_one(&[99.0, NAN]).unwrap();
    assert_relative_eq!(&unknown[..], &[99.0, 25.0][..], epsilon = 1e-3);
}

#[test]
fn closures_serve_as_a_classifier() {
    let last_class = FnEstimator::new(
        |_, y: &[usize]| Ok(*y.last().ok_or("no rows")?),
        |class, x| Ok(vec![*class; x.nrows()]),
    );
    let x = rows(&[1.0_f32, 8.0, 2.0, 8.0, 3.0, 4.0, 4.0, f32::NAN], 2).unwrap();
    let imputer = Imputer::params(Ridge::params())
        .categorical([1], last_class)
        .fit(&x);
    assert_eq!(imputer.unwrap().transform(&x).unwrap()[(3, 1)], 4.0);
}

#[test]
fn complete_training_rows_still_teach_it_to_fill_new_ones() {
    let case = &Case::all()[0];
    let imputer = Imputer::params(Ridge::params()).fit(&case.truth().rows(0, case.training));
    let filled = imputer.unwrap().transform(&case.holed()).unwrap();
    assert!(case.errors_of(&filled)[1] < case.errors["ridge"][1]);
}

#[test]
fn a_wholly_missing_column_keeps_its_place() {
    let x = rows(&[1.0, NAN, 2.0, 2.0, NAN, 4.0, 3.0, NAN, NAN], 3).unwrap();
    assert_eq!(columns_with_missing(&x), [1, 2]);
    let params = Imputer::params(Ridge::params().alpha(0.0)).empty_value(-1.0);
    let imputer = params.fit(&x).unwrap();
    let expected = Matrix::from_row_slice(3, 3, &[1.0, -1.0, 2.0, 2.0, -1.0, 4.0, 3.0, -1.0, 6.0]);
    assert_relative_eq!(imputer.transform(&x).unwrap(), expected, epsilon = 1e-9);
    assert_eq!(
        imputer.transform_one(&[1.0, 9.0, 2.0]).unwrap(),
        [1.0, 9.0, 2.0]
    );
}

#[test]
fn a_lone_column_is_filled_with_its_mean() {
    let x = rows(&[1.0, NAN, 5.0], 1).unwrap();
    let filled = Imputer::params(Ridge::params())
        .fit(&x)
        .unwrap()
        .transform(&x)
        .unwrap();
    assert_eq!(filled.as_slice(), [1.0, 3.0, 5.0]);
}

#[test]
fn bad_input_and_settings_are_named() {
    let x = rows(&[1.0, 2.0, 2.0, 3.0, 3.0, NAN], 2).unwrap();
    let params = || Imputer::params(Ridge::params());
    let imputer = params().fit(&x).unwrap();
    assert!(matches!(
        imputer.transform_one(&[1.0]),
        Err(Error::Mismatch { .. })
    ));
    let infinite = imputer.transform_one(&[NAN, f64::INFINITY]);
    assert!(matches!(infinite, Err(Error::NotFinite { column: 1, .. })));
    assert!(matches!(
        params().fit(&x.rows(0, 0)),
        Err(Error::Empty { .. })
    ));
    for (params, message) in [
        (params().max_rounds(0), "rounds is 0"),
        (params().tolerance(NAN), "tolerance is NaN"),
        (params().empty_value(NAN), "empty columns has NaN"),
        (
            params().numeric_alike([2], Ridge::params()),
            "below the 2 columns",
        ),
        (
            params().numeric_alike([1], Ridge::params().alpha(-1.0)),
            "column 1 failed: alpha is -1",
        ),
    ] {
        let error = params.fit(&x).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_estimator_that_misbehaves_is_an_error() {
    let x = rows(&[1.0, 2.0, 2.0, 3.0, 3.0, NAN], 2).unwrap();
    for (answers, message) in [
        (vec![NAN], "NaN at row 2, column 1"),
        (vec![], "expected 1 predictions"),
    ] {
        let estimator = FnEstimator::new(|_, _: &[f64]| Ok(()), |_, _| Ok(answers.clone()));
        let error = Imputer::params(estimator).fit(&x).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_damaged_imputer_is_refused() {
    let imputer = Imputer::params(Ridge::params()).fit(&Matrix::<f64>::identity(2, 2));
    let stored = serde_json::to_value(imputer.unwrap()).unwrap();
    let empty = serde_json::json!([]);
    for (place, value) in [
        ("/steps/0/0", 2.into()),
        ("/steps/0/1", empty),
        ("/max_rounds", 0.into()),
    ] {
        let mut damaged = stored.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        assert!(
            serde_json::from_value::<Imputer<Ridge>>(damaged).is_err(),
            "{place}"
        );
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn holes_are_filled_row_by_row_and_observed_values_kept(
        cells in prop::collection::vec(prop::array::uniform4(prop::option::weighted(0.7, -9..9_i8)), 2..14),
    ) {
        let x = Matrix::from_fn(cells.len(), 4, |r, c| cells[r][c].map_or(NAN, |v| f64::from(v) / 3.0));
        let params = Imputer::params(Ridge::params()).categorical([1], KnnClassifier::params());
        let imputer = params.fit(&x.rows(0, cells.len() / 2)).unwrap();
        let filled = imputer.transform(&x).unwrap();
        prop_assert_eq!(filled.shape(), x.shape());
        prop_assert!(filled.iter().zip(&x).all(|(f, x)| f == x || (x.is_nan() && f.is_finite())));
        for row in 0..x.nrows() {
            prop_assert_eq!(imputer.transform(&x.row(row)).unwrap(), filled.rows(row, 1));
        }
    }
}

#[test]
fn an_estimators_error_is_kept_as_the_source() {
    use std::error::Error as _;
    let x = [[1.0, 2.0], [2.0, NAN], [3.0, 6.0]];
    let error = Imputer::params(Ridge::params().alpha(-1.0))
        .fit(&x)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("the estimator of column 1 failed: alpha")
    );
    let source = error.source().unwrap().downcast_ref();
    assert!(matches!(source, Some(Error::Invalid { what: "alpha", .. })));
}

#[test]
fn a_short_row_is_missing_its_last_columns() {
    assert_eq!(
        columns_with_missing(&vec![vec![NAN, 1.0, 2.0], vec![3.0, 4.0]]),
        [0, 2]
    );
}
