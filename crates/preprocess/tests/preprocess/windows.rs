use preprocess::{mean_pool1d, pool1d, pool1d_into, running_mean};
use proptest::prelude::*;

use crate::fixture::seeded;

fn means<V: Into<f64> + Copy>(values: &[V], size: usize, step: usize) -> Vec<f64> {
    running_mean(values.iter().copied(), size, step)
        .unwrap()
        .collect()
}

#[test]
fn running_mean_worked_examples() {
    assert_eq!(means(&[1, 3, 5, 7, 9], 2, 1), [2.0, 4.0, 6.0, 8.0]);
    assert_eq!(means(&[1, 3, 5, 7, 9], 2, 2), [2.0, 6.0]);
    assert_eq!(means(&[1, 3, 5, 7, 9], 2, 3), [2.0, 8.0]);
    assert_eq!(means(&[1, 3, 5, 7, 9], 3, 1), [3.0, 5.0, 7.0]);
    assert_eq!(means(&[1, -1, 1, -1], 2, 1), [0.0, 0.0, 0.0]);
    assert_eq!(means(&[-1, -2, -3, -4], 3, 1), [-2.0, -3.0]);
}

#[test]
fn a_wild_value_leaves_no_trace_in_later_windows() {
    for wild in [1e30, f64::INFINITY, f64::NAN] {
        assert_eq!(
            means(&[1.0, wild, 1.0, 2.0, 3.0, 4.0, 5.0], 3, 1)[2..],
            [2.0, 3.0, 4.0]
        );
    }
}

#[test]
fn an_endless_stream_does_not_drift() {
    let stream = [0.1, 1e6, -1e6, 0.7].into_iter().cycle();
    let mut means = running_mean(stream, 3, 12).unwrap();
    assert_eq!(means.next(), means.nth(100_000));
}

#[test]
fn pooling_slides_by_one() {
    let values = [1.0, 5.0, 3.0, 7.0];
    assert_eq!(mean_pool1d(&values, 2).unwrap(), [3.0, 4.0, 5.0]);
    assert_eq!(pool1d(&values, 4, |window| window.len()).unwrap(), [4]);
    let mut out = [0.0; 2];
    pool1d_into(&values, 3, &mut out, |window| window[2] - window[0]).unwrap();
    assert_eq!(out, [2.0, 2.0]);
}

#[test]
fn sizes_that_make_no_sense_are_errors() {
    assert!(running_mean([1], 0, 1).is_err() && running_mean([1], 1, 0).is_err());
    assert!(mean_pool1d(&[1.0], 0).is_err() && mean_pool1d(&[1.0], 2).is_err());
    assert!(pool1d_into(&[1, 2], 1, &mut [0], |window| window[0]).is_err());
    assert_eq!(means(&[1, 2], usize::MAX, 1), [0.0; 0]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_running_mean_is_the_mean_of_each_window(
        values in prop::collection::vec(-99..99, 0..50),
        size in 1..9_usize,
        step in 1..12_usize,
    ) {
        let mean = |window: &[i32]| f64::from(window.iter().sum::<i32>()) / size as f64;
        let expected: Vec<f64> = values.windows(size).step_by(step).map(mean).collect();
        prop_assert_eq!(running_mean(values.clone(), size, step).unwrap().len(), expected.len());
        prop_assert_eq!(means(&values, size, step), expected);
    }
}
