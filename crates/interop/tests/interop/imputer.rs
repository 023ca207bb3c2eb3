//! A smartcore decision tree for each column of preprocess's imputer.

use core_types::{FitUnsupervised, Matrix, Transform};
use interop::smartcore::{ClassifierParams, RegressorParams};
use preprocess::Imputer;
use smartcore::tree::{
    decision_tree_classifier::DecisionTreeClassifier,
    decision_tree_regressor::DecisionTreeRegressor,
};

use crate::fixtures::{assert_close, reloaded};

#[test]
fn trees_restore_columns_that_no_line_fits() {
    // A setting, its square, and which of three bands it lies in.
    let complete = Matrix::from_fn(60, 3, |row, column| {
        let setting = (row % 6) as f64 - 2.0;
        [setting, setting * setting, [7.0, 9.0, 8.0][row % 6 / 2]][column]
    });
    let mut x = complete.clone();
    for hole in [(0, 1), (9, 1), (17, 1), (20, 2), (31, 2), (46, 2)] {
        x[hole] = f64::NAN;
    }
    let imputer = Imputer::params(RegressorParams::new(
        DecisionTreeRegressor::fit,
        Default::default(),
    ))
    .categorical(
        [2],
        ClassifierParams::new(DecisionTreeClassifier::fit, Default::default()),
    )
    .fit(&x)
    .unwrap();
    assert_close(&imputer.transform(&x).unwrap(), &complete, 1e-12);

    // The first column had no hole in training.
    let filled = reloaded(&imputer)
        .transform_one(&[f64::NAN, 9.0, 8.0])
        .unwrap();
    assert_eq!(filled, [3.0, 9.0, 8.0]);
}
