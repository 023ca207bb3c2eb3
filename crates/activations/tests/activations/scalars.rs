use activations::*;
use approx::assert_relative_eq;
use proptest::prelude::*;

use crate::{assert_refused, seeded};

/// A function, its derivative, and its textbook formula for automatic differentiation.
type Case = (fn(Dual) -> Dual, fn(f64) -> f64, fn(Dual) -> Dual);

fn exponential_unit(x: Dual, alpha: f64, scale: f64) -> Dual {
    if x > 0.0 {
        x
    } else {
        alpha * ((x / scale).exp() - 1.0)
    }
}

fn linear_unit(x: Dual, alpha: f64, c: f64) -> Dual {
    (alpha * (x + c) - c).max((alpha * (x - c) + c).min(x))
}

fn plain_tanh(x: Dual) -> Dual {
    x.sinh() / x.cosh()
}

const CASES: [Case; 11] = [
    (relu, relu_derivative, |x| x.max(0.0)),
    (elu, elu_derivative, |x| exponential_unit(x, 1.0, 1.0)),
    (celu, celu_derivative, |x| exponential_unit(x, 1.0, 1.0)),
    (plu, plu_derivative, |x| linear_unit(x, 0.1, 1.0)),
    (sigmoid, sigmoid_derivative, |x| 1.0 / (1.0 + (-x).exp())),
    (tanh, tanh_derivative, plain_tanh),
    (softplus, softplus_derivative, |x| (1.0 + x.exp()).ln()),
    (mish, mish_derivative, |x| {
        x * plain_tanh((1.0 + x.exp()).ln())
    }),
    (
        |x| Elu::new(2.5).unwrap().value(x),
        |x| Elu::new(2.5).unwrap().derivative(x),
        |x| exponential_unit(x, 2.5, 1.0),
    ),
    (
        |x| Celu::new(2.5).unwrap().value(x),
        |x| Celu::new(2.5).unwrap().derivative(x),
        |x| exponential_unit(x, 2.5, 2.5),
    ),
    (
        |x| Plu::new(0.3, 2.0).unwrap().value(x),
        |x| Plu::new(0.3, 2.0).unwrap().derivative(x),
        |x| linear_unit(x, 0.3, 2.0),
    ),
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn values_and_derivatives_match_the_differentiated_formula(x in -10.0..10.0_f64) {
        for (function, derivative, formula) in CASES {
            let (found, expected) = (function(Dual::new(x, 1.0)), formula(Dual::new(x, 1.0)));
            assert_relative_eq!(found.value(), expected.value(), epsilon = 1e-12);
            assert_relative_eq!(found.slope(), expected.slope(), epsilon = 1e-12);
            assert_relative_eq!(derivative(x), expected.slope(), epsilon = 1e-12);
        }
    }
}

#[test]
fn everything_is_finite_at_a_thousand_and_passes_nan_through() {
    for (function, derivative, _) in CASES {
        for x in [-1e300, -1000.0, 1000.0, 1e300] {
            assert!(function(x.into()).value().is_finite() && derivative(x).is_finite());
        }
        for x in [f64::NEG_INFINITY, f64::INFINITY] {
            assert!(!function(x.into()).value().is_nan() && derivative(x).is_finite());
        }
        assert!(function(f64::NAN.into()).value().is_nan() && derivative(f64::NAN).is_nan());
    }
    let ends = [-1000.0_f32, 1000.0];
    assert_eq!([ends.map(softplus), ends.map(mish)], [[0.0, 1000.0]; 2]);
    let steps = [
        ends.map(sigmoid),
        ends.map(softplus_derivative),
        ends.map(mish_derivative),
    ];
    assert_eq!(steps, [[0.0, 1.0]; 3]);
    assert_eq!(ends.map(sigmoid_derivative), [0.0; 2]);
}

#[test]
fn the_tails_keep_their_digits() {
    let tail = f64::exp(-50.0);
    for found in [
        sigmoid(-50.0),
        softplus(-50.0),
        sigmoid_derivative(50.0),
        tanh_derivative(25.0) / 4.0,
    ] {
        assert_relative_eq!(found / tail, 1.0, epsilon = 1e-12);
    }
    assert_eq!(elu(-1e-20), -1e-20);
}

#[test]
fn slopes_at_the_bends() {
    assert_eq!(
        [
            relu_derivative(0.0),
            elu_derivative(0.0),
            plu_derivative(1.0)
        ],
        [0.0, 1.0, 1.0]
    );
}

#[test]
fn senseless_parameters_are_refused() {
    assert_refused(Elu::new(-1.0), "alpha is -1");
    assert_refused(Celu::new(0.0), "alpha is 0");
    assert_refused(Plu::new(2.0, 1.0), "alpha is 2");
    assert_refused(Plu::new(0.1, f64::NAN), "c is NaN");
}
