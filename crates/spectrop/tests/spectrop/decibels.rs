//! Logarithms of slices.

use approx::assert_abs_diff_eq;
use core_types::Float;
use spectrop::{Decibels, ln_in_place};

fn after<T: Float>(values: &[f64], change: impl Fn(&mut [T])) -> Vec<f64> {
    // Long enough to reach both the vector loop and its remainder.
    let mut many: Vec<T> = values.repeat(21).into_iter().map(T::cast).collect();
    change(&mut many);
    let texts: Vec<String> = many
        .chunks(values.len())
        .map(|c| format!("{c:?}"))
        .collect();
    assert!(texts.iter().all(|text| *text == texts[0]));
    many[..values.len()].iter().map(|v| v.as_f64()).collect()
}

fn check<T: Float>() {
    let power = |values: &mut [T]| Decibels::power().apply(values);
    let levels = after(&[1000.0, 1.0, 0.5], power);
    assert_abs_diff_eq!(&levels[..], &[30.0, 0.0, -3.0103][..], epsilon = 1e-5);
    let low = [0.0, -1.0, 1e-10, 1e-42, f64::NEG_INFINITY];
    assert_eq!(after(&low, power), [-100.0; 5]);
    assert_eq!(after(&[f64::INFINITY], power), [f64::INFINITY]);
    assert!(after(&[f64::NAN], power)[0].is_nan());

    let magnitude = Decibels::magnitude().with_floor(-30.0).unwrap();
    let levels = after::<T>(&[10.0, 0.1, 0.01], |values| magnitude.apply(values));
    assert_abs_diff_eq!(&levels[..], &[20.0, -20.0, -30.0][..], epsilon = 1e-5);

    let logarithms = after(&[8.0, 0.1], |values| ln_in_place(values, T::cast(0.5)));
    let expected = [8_f64.ln(), 0.5_f64.ln()];
    assert_abs_diff_eq!(&logarithms[..], &expected[..], epsilon = 1e-6);
    let unfloored = after(&[0.0, 1.0], |values| ln_in_place(values, T::zero()));
    assert_eq!(unfloored, [f64::NEG_INFINITY, 0.0]);
}

#[test]
fn levels_floors_and_special_values_are_right_in_both_precisions() {
    check::<f32>();
    check::<f64>();
}
