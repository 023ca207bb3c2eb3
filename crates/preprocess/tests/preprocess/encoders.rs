use preprocess::{IntegerEncoder, Matrix, OneHotEncoder, row, unique};
use proptest::prelude::*;

use crate::fixture::{reloaded, seeded};

fn matrix(values: &[[u8; 4]]) -> Matrix<f64> {
    Matrix::from_fn(values.len(), 4, |row, column| values[row][column].into())
}

#[test]
fn integer_codes_are_places_in_the_list() {
    let encoder = IntegerEncoder::from_categories(["a", "b", "c", "d", "e"]).unwrap();
    assert_eq!(encoder.encode(["a", "e", "b", "e"]).unwrap(), [0, 4, 1, 4]);
    let decoder = IntegerEncoder::from_categories(["aa", "cc", "bb"]).unwrap();
    assert_eq!(
        decoder.decode(&[0, 1, 1, 2, 1, 0]).unwrap(),
        ["aa", "cc", "cc", "bb", "cc", "aa"]
    );
}

#[test]
fn one_hot_rows_from_names() {
    let encoder = OneHotEncoder::from_categories(["a", "b", "c", "d"].map(String::from)).unwrap();
    let x: Matrix<f64> = reloaded(&encoder).encode(["a", "c", "c"]).unwrap();
    assert_eq!(x, matrix(&[[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 0]]));
}

#[test]
fn one_hot_rows_from_indices() {
    let x: Matrix<f64> = OneHotEncoder::fit_indices([1, 3, 3])
        .unwrap()
        .encode(&[1, 3, 3])
        .unwrap();
    assert_eq!(x, matrix(&[[0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 0, 1]]));
}

#[test]
fn lists_give_counts_or_presence() {
    let (encoder, lists) = (
        OneHotEncoder::from_categories(1..=4).unwrap(),
        [[2, 2, 1], [2, 4, 4]],
    );
    let counts: Matrix<f64> = encoder.encode_counts(&lists).unwrap();
    assert_eq!(counts, matrix(&[[1, 2, 0, 0], [0, 1, 0, 2]]));
    assert_eq!(
        encoder.decode_lists(&counts).unwrap(),
        [[1, 2, 2], [2, 4, 4]]
    );
    let presence: Matrix<f64> = encoder.encode_lists(&lists).unwrap();
    assert_eq!(presence, matrix(&[[1, 1, 0, 0], [0, 1, 0, 1]]));
}

#[test]
fn unique_values_keep_their_first_order() {
    assert_eq!(unique([[3, 1], [1, 2]].into_iter().flatten()), [3, 1, 2]);
}

#[test]
fn an_unknown_value_is_named_or_ignored() {
    let encoder = OneHotEncoder::fit(["a", "b"]).unwrap();
    let error = encoder
        .encode::<f64, _>(["a", "z"])
        .unwrap_err()
        .to_string();
    assert!(error.contains(r#""z" at row 1"#), "{error}");
    let lenient = encoder.ignore_unknown(true);
    let x: Matrix<f64> = lenient.encode(["z"]).unwrap();
    assert_eq!(x.as_slice(), [0.0, 0.0]);
    assert!(
        lenient
            .decode(&x)
            .unwrap_err()
            .to_string()
            .contains("all zeros at row 0")
    );
}

#[test]
fn what_cannot_be_encoded_or_decoded_is_refused() {
    assert!(IntegerEncoder::<u8>::fit([]).is_err());
    assert!(IntegerEncoder::fit([5, 6]).unwrap().decode(&[2]).is_err());
    assert!(IntegerEncoder::fit([5, 6]).unwrap().encode(&[7]).is_err());
    assert!(serde_json::from_str::<IntegerEncoder<u8>>(r#"{"categories":[1,1]}"#).is_err());
    assert!(OneHotEncoder::fit_indices([usize::MAX]).is_err());
    let encoder = OneHotEncoder::fit([5, 6]).unwrap();
    assert_eq!(encoder.decode(&row(&[0.3, 0.7])).unwrap(), [6]);
    for bad in [
        &[0.3, 0.7][..],
        &[-1.0, 0.0],
        &[1e18, 0.0],
        &[f64::NAN, 0.0],
        &[1.0],
    ] {
        assert!(encoder.decode_lists(&row(bad)).is_err(), "{bad:?}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn decoding_undoes_encoding(values in prop::collection::vec(-5..5_i8, 1..30)) {
        let integers = reloaded(&IntegerEncoder::fit(values.clone()).unwrap());
        prop_assert_eq!(&integers.decode(&integers.encode(&values).unwrap()).unwrap(), &values);
        let one_hot = OneHotEncoder::from(integers);
        let x: Matrix<f32> = one_hot.encode(&values).unwrap();
        prop_assert_eq!(one_hot.decode(&x).unwrap(), values);
    }
}
