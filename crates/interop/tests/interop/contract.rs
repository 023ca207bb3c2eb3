//! What the core traits promise, checked alike for each library's adapters.

use std::fmt::Debug;

use core_types::{Fit, Matrix, Predict};
use serde::{Serialize, de::DeserializeOwned};

use crate::fixtures::{answers, assert_refused, matrix, reloaded};

/// Fits to the scikit-learn fixtures' training rows, checks the model and returns it.
pub fn fit_checked<P, Y>(params: &P, y: &[Y]) -> P::Model
where
    P: Fit<f64, Y>,
    P::Model: Predict<f64, Output = Y> + Clone + Debug + Send + Sync + Serialize + DeserializeOwned,
    Y: PartialEq + Debug,
{
    let x = matrix(&answers("scikit-learn")["training"]);
    let mut spoilt = x.clone();
    spoilt[(2, 1)] = f64::NAN;
    assert_refused(params.fit(&spoilt, y), "NaN at row 2, column 1");
    assert_refused(params.fit(&x, &y[1..]), "expected 60 targets");
    assert_refused(params.fit(&Matrix::zeros(0, 4), &[]), "empty");

    let model = params.fit(&x, y).unwrap();
    assert_refused(model.predict(&spoilt), "NaN at row 2, column 1");
    assert_refused(model.predict_one(&[0.0; 5]), "expected 4 columns, found 5");
    assert_eq!(model.predict(&Matrix::zeros(0, 4)).unwrap(), []);

    let predicted = model.predict(&x).unwrap();
    let row_major = x.transpose();
    let row_major = core_types::rows(row_major.as_slice(), 4).unwrap();
    assert_eq!(model.predict(&row_major).unwrap(), predicted);
    assert_eq!(reloaded(&model).predict(&x).unwrap(), predicted);
    model
}

/// Two tight groups of rows, and the group of each.
pub fn two_groups() -> (Matrix<f64>, [usize; 6]) {
    let rows = [9.0, 9.1, 0.0, 0.1, 9.2, 9.0, 0.2, 0.0, 0.1, 0.3, 9.1, 9.3];
    (Matrix::from_row_slice(6, 2, &rows), [0, 1, 0, 1, 1, 0])
}
