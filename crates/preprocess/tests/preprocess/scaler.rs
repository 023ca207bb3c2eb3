use approx::assert_relative_eq;
use preprocess::{
    Error, FitUnsupervised, Matrix, PartialFitUnsupervised, Scaler, Transform, row, rows,
};
use proptest::prelude::*;

use crate::fixture::{Case, reloaded, seeded};

#[test]
fn statistics_agree_with_scikit_learn_and_holes_pass_through() {
    for case in Case::all() {
        let x = case.holed();
        let scaler = Scaler::params().allow_missing(true).fit(&x).unwrap();
        assert_relative_eq!(&scaler.means()[..], &case.means[..], max_relative = 1e-12);
        assert_relative_eq!(&scaler.scales()[..], &case.scales[..], max_relative = 1e-12);
        assert_eq!(
            scaler.transform(&x).unwrap().map(f64::is_nan),
            x.map(f64::is_nan)
        );
    }
}

#[test]
fn constant_columns_become_zero_even_with_rounding_noise() {
    let x = rows(&[0.1, 0.3, 0.1, 0.1 + 0.2, 0.1, 0.3], 2).unwrap();
    let scaler = Scaler::params().fit(&x).unwrap();
    assert_eq!(scaler.scales(), [1.0, 1.0]);
    assert!(scaler.transform(&x).unwrap().amax() < 1e-15);
}

#[test]
fn tiny_and_distant_columns_are_not_taken_for_constants() {
    let x = rows(&[1e-30_f32, 10_000.0, 3e-30, 10_001.0], 2).unwrap();
    let scaled = Scaler::params().fit(&x).unwrap().transform(&x).unwrap();
    assert_eq!(scaled.as_slice(), [-1.0, 1.0, -1.0, 1.0]);
}

#[test]
fn skipped_columns_stay_and_a_view_is_scaled_in_place() {
    let original = Matrix::from_row_slice(3, 2, &[1.0, 10.0, 5.0, 30.0, 7.0, 70.0]);
    let scaler = Scaler::params()
        .skip([1])
        .fit(&original.rows(0, 2))
        .unwrap();
    let mut x = original.clone();
    scaler.transform_in_place(&mut x.rows_mut(0, 2)).unwrap();
    assert_eq!(x.as_slice(), [-1.0, 1.0, 7.0, 10.0, 30.0, 70.0]);
    scaler
        .inverse_transform_in_place(&mut x.rows_mut(0, 2))
        .unwrap();
    assert_eq!(x, original);
}

#[test]
fn given_statistics_are_used_as_they_are() {
    let scaler = Scaler::from_statistics(&[1.0, 2.0], &[4.0, 0.0]).unwrap();
    assert_eq!(scaler.transform_one(&[3.0, 5.0]).unwrap(), [0.5, 3.0]);
    assert!(Scaler::from_statistics(&[1.0], &[-1.0]).is_err());
    assert!(Scaler::from_statistics(&[1.0], &[]).is_err());
}

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    let mut scaler = Scaler::params().fit(&row(&[1.0, 2.0])).unwrap();
    let before = scaler.clone();
    let holed = scaler.partial_fit(&row(&[1.0, f64::NAN]));
    assert!(matches!(
        holed,
        Err(Error::NotFinite {
            row: 0,
            column: 1,
            ..
        })
    ));
    assert!(
        scaler
            .partial_fit(&row(&[3.0, 1e300]))
            .unwrap_err()
            .to_string()
            .contains("column 1")
    );
    assert!(matches!(
        scaler.transform_one(&[1.0]),
        Err(Error::Mismatch { .. })
    ));
    assert_eq!(scaler, before);
    assert!(Scaler::params().skip([2]).fit(&row(&[1.0, 2.0])).is_err());
    assert!(Scaler::params().fit(&Matrix::<f64>::zeros(0, 2)).is_err());
    assert!(serde_json::from_str::<Scaler>(r#"{"params":{},"columns":[]}"#).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn batches_give_the_whole_answer_and_the_inverse_restores(
        values in prop::collection::vec(-1e3..1e3, 2..60),
        batch in 1..10_usize,
    ) {
        let x = rows::<f64>(&values, 1).unwrap();
        let whole = Scaler::params().fit(&x).unwrap();
        let mut online = Scaler::params().fit(&x.rows(0, 1)).unwrap();
        for part in values[1..].chunks(batch) {
            online = reloaded(&online);
            online.partial_fit(&rows(part, 1).unwrap()).unwrap();
        }
        let scaled = online.transform(&x).unwrap();
        prop_assert!((&scaled - whole.transform(&x).unwrap()).amax() < 1e-10);
        prop_assert!((online.inverse_transform(&scaled).unwrap() - x).amax() < 1e-10);
    }
}
