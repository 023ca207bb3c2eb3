use core_types::nalgebra::{self, dmatrix};
use core_types::{Fit, Matrix, Predict, Transform};
use spectrop::learn::LinearRegression;

use super::data::*;

#[test]
fn agrees_with_scikit_learn() {
    let plain = LinearRegression::params;
    let cases = [
        ("regression", plain(), false),
        ("regression_weighted", plain(), true),
        ("regression_through_origin", plain().intercept(false), false),
    ];
    let shapes = cases
        .iter()
        .flat_map(|case| [("tall", case.clone()), ("wide", case.clone())]);
    let constrained = (
        "tall",
        ("regression_non_negative", plain().non_negative(true), true),
    );
    for (shape, (name, params, weighted)) in shapes.chain([constrained]) {
        let data = &SKLEARN[shape];
        let (x, targets) = (matrix(&data["x"]), matrix(&data["targets"]));
        let model = match weighted {
            true => params.fit_weighted(&x, &targets, &list::<f64>(&data["weights"])),
            false => params.fit_many(&x, &targets),
        };
        let model = model.unwrap();
        assert_close(
            &model.coefficients(),
            &matrix(&data[name]["coefficients"]),
            1e-10,
        );
        let predicted = model.transform(&x.rows(0, 6)).unwrap();
        assert_close(&predicted, &matrix(&data[name]["predicted"]), 1e-10);
    }
}

#[test]
fn many_rows_with_an_ill_conditioned_basis_stay_accurate() {
    let x = Matrix::from_fn(3000, 9, |i, j| (i as f64 / 3000.0).powi(j as i32 + 1));
    let truth = noise(1, 9, 1);
    let y = (&x * &truth).add_scalar(4.0);
    let model = LinearRegression::params().fit(&x, y.as_slice()).unwrap();
    assert_close(&model.coefficients(), &truth.transpose(), 1e-7);
    assert_close(&column(&model.predict(&x).unwrap()), &y, 1e-12);
}

#[test]
fn collinear_columns_share_the_weight_and_constant_ones_get_none() {
    let base = noise(2, 2500, 2);
    let columns = |i: usize| [7.0, base[(i, 0)], 2.0 * base[(i, 0)], 1e-6 * base[(i, 1)]];
    let x = Matrix::from_fn(2500, 4, |i, j| columns(i)[j]);
    let y: Vec<f64> = (0..2500)
        .map(|i| 5.0 * base[(i, 0)] + 1e-6 * base[(i, 1)])
        .collect();
    let model = LinearRegression::params().fit(&x, &y).unwrap();
    assert_close(&model.coefficients(), &dmatrix![0.0, 1.0, 2.0, 1.0], 1e-7);
    let flat = LinearRegression::params()
        .fit(&dmatrix![1.0, 2.0], &[3.0])
        .unwrap();
    assert_eq!(flat.predict_one(&[5.0, 5.0]).unwrap(), 3.0);
}

#[test]
fn a_weight_counts_as_copies_of_its_row() {
    let (x, y) = (noise(3, 12, 3), noise(4, 12, 1));
    let weights: Vec<f64> = (0..12).map(|i| (i % 3) as f64).collect();
    let copies: Vec<usize> = (0..12).flat_map(|i| vec![i; i % 3]).collect();
    for params in [true, false].map(|intercept| LinearRegression::params().intercept(intercept)) {
        let weighted = params.fit_weighted(&x, &y, &weights).unwrap();
        let copied = params
            .fit_many(&x.select_rows(&copies), &y.select_rows(&copies))
            .unwrap();
        assert_close(
            &weighted.transform(&x).unwrap(),
            &copied.transform(&x).unwrap(),
            1e-12,
        );
    }
}

#[test]
fn non_negative_fits_meet_the_conditions_for_a_minimum() {
    for seed in 0..60 {
        let (height, width) = (5 + seed as usize % 7 * 6, 3 + seed as usize % 5 * 6);
        let mut x = noise(seed, height, width).add_scalar(seed as f64 % 3.0);
        x.set_column(1, &x.column(0).into_owned());
        let y = noise(seed + 100, height, 1).add_scalar(1.0);
        let params = LinearRegression::params()
            .non_negative(true)
            .intercept(seed % 2 == 0);
        let model = params.fit_many(&x, &y).unwrap();
        let gains = x.tr_mul(&(&y - model.transform(&x).unwrap()));
        for (&slope, &gain) in model.coefficients().iter().zip(&gains) {
            assert!(
                slope >= 0.0 && gain < 1e-9 && (slope * gain).abs() < 1e-8,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let (params, x) = (LinearRegression::params(), noise(5, 3, 2));
    assert_refused(params.fit(&x, &[1.0]), "expected 3 targets");
    assert_refused(
        params.fit(&x, &[1.0, f64::NAN, 0.0]),
        "targets has NaN at row 1",
    );
    assert_refused(
        params.fit_weighted(&x, &x, &[1.0, -1.0, 1.0]),
        "-1 at row 1",
    );
    assert_refused(params.fit_weighted(&x, &x, &[0.0; 3]), "sum of the weights");
    assert_refused(params.fit_many(&x, &x).unwrap().predict(&x), "targets is 2");
}
