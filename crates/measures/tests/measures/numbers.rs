use measures::nalgebra::{self, dmatrix, dvector};
use measures::*;

use crate::{assert_close, assert_refused};

#[test]
fn row_distance_example() -> Result<()> {
    let values = Vec::from_iter((0..5 * 16).map(f64::from));
    let a = rows(&values, 16)?;
    assert_eq!(row_distances(&a, &a)?, [0.0; 5]);
    assert_eq!(row_distances(&a, &a.add_scalar(1.0))?, [4.0; 5]);
    let tall = rows(&values, 2)?;
    let lengths = Vec::from_iter(tall.row_iter().map(|row| row.norm()));
    assert_eq!(row_distances(&tall, &(tall * 2.0))?, lengths);
    Ok(())
}

#[test]
fn relative_error_example() -> Result<()> {
    let (predicted, actual) = (dvector![2.0, 45.0, 2.0], dvector![1.0, 44.0, 3.0]);
    let mean = mean_relative_error(predicted.as_slice(), actual.as_slice())?.unwrap();
    assert_eq!(format!("{mean:.3}"), "0.452");
    assert_close(
        RelativeError::new()
            .per_row(false)
            .measure(&predicted, &actual)?,
        0.0625,
    );
    Ok(())
}

#[test]
fn relative_error_in_its_four_forms() -> Result<()> {
    let (predicted, actual) = (dmatrix![2.0, 3.0; 6.0, 12.0], dmatrix![1.0, 3.0; 4.0, 8.0]);
    let form = |rows, columns| RelativeError::new().per_row(rows).per_column(columns);
    for (settings, expected) in [
        (form(true, true), (1.0 + 0.0 + 0.5 + 0.5) / 4.0),
        (form(true, false), (1.0 / 4.0 + 6.0 / 12.0) / 2.0),
        (form(false, true), (3.0 / 5.0 + 4.0 / 11.0) / 2.0),
        (form(false, false), 7.0 / 16.0),
        (form(false, false).norm(2.0), f64::sqrt(21.0 / 90.0)),
        (form(false, false).norm(f64::INFINITY), 0.5),
    ] {
        assert_close(settings.measure(&predicted, &actual)?, expected);
    }
    assert_refused(
        form(true, true).norm(f64::NAN).measure(&predicted, &actual),
        "the norm",
    );
    Ok(())
}

#[test]
fn default_kernels_and_criteria() -> Result<()> {
    assert_close(radial_kernel(&[1.0, 2.0], &[3.0, 2.0])?, f64::exp(-2.0));
    assert_close(polynomial_kernel(&[1.0, 2.0], &[3.0, 2.0])?, 49.0);
    assert_close(aic(-10.0, 3)?, 26.0);
    assert_close(bic(-10.0, 3, 100)?, 33.815_510_557_964_274);
    Ok(())
}

#[test]
fn measures_without_a_value_are_undefined() -> Result<()> {
    assert_eq!(cosine_distance(&[0.0, 0.0], &[1.0, 2.0])?, None);
    assert_eq!(r_squared(&[1.0, 2.0, 3.0], &[0.1; 3])?, None);
    assert_eq!(mean_relative_error(&[1.0, 2.0], &[1.0, 0.0])?, None);
    Ok(())
}

#[test]
fn extreme_scales_keep_their_digits() -> Result<()> {
    for scale in [1e-200, 1.0, 1e200] {
        let (a, b) = ([3.0 * scale, 4.0 * scale], [6.0 * scale, 0.0]);
        assert_close(l2_distance(&a, &b)? / scale, 5.0);
        assert_close(row_distances(&row(&a), &row(&b))?[0] / scale, 5.0);
        assert_close(cosine_similarity(&a, &b)?, 0.6);
        assert_eq!(cosine_distance(&a, &a)?, Some(0.0));
    }
    assert_eq!(variance(&[1e15, 1e15 + 1.0])?, 0.25);
    assert_close(
        mse(&vec![0.1_f32; 10_000], &vec![0.0; 10_000])?,
        f64::from(0.1_f32).powi(2),
    );
    Ok(())
}

#[test]
fn senseless_vectors_are_refused() {
    type Measure = fn(&[f64], &[f64]) -> Result<()>;
    let measures: [Measure; 9] = [
        |a, b| l1_distance(a, b).map(drop),
        |a, b| l2_distance(a, b).map(drop),
        |a, b| cosine_distance(a, b).map(drop),
        |a, b| radial_kernel(a, b).map(drop),
        |a, b| polynomial_kernel(a, b).map(drop),
        |a, b| squared_cost(a, b).map(drop),
        |a, b| r_squared(a, b).map(drop),
        |a, b| mean_relative_error(a, b).map(drop),
        |a, b| row_distances(&row(a), &row(b)).map(drop),
    ];
    for measure in measures {
        assert_refused(measure(&[1.0], &[1.0, 2.0]), "expected");
        assert_refused(measure(&[], &[]), "empty");
        assert_refused(measure(&[f64::NAN; 40], &[1.0; 40]), "NaN");
        assert_refused(measure(&[0.0], &[f64::INFINITY]), "inf");
    }
    assert_refused(l2_distance(&[f64::MAX], &[f64::MIN]), "overflows");
    assert_refused(mse(&[1e200], &[0.0]), "overflows");
    assert_refused(variance(&[1.0, f64::NAN]), "NaN at row 1");
    assert_refused(radial_kernel_with(&[1.0], &[1.0], -1.0), "gamma is -1");
    assert_refused(aic(f64::NAN, 1), "log-likelihood");
    assert_refused(bic(1.0, 1, 0), "observations is 0");
}
