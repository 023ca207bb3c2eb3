use activations::nalgebra::{self, dmatrix};
use activations::{Dual, Error, Result, gradient, jacobian};
use approx::assert_relative_eq;

use crate::assert_refused;

#[test]
fn a_jacobian_has_one_row_an_output() -> Result<()> {
    let f = |x: &[Dual]| Ok(vec![x.iter().product(), x[0] / x[1] - x[2].powi(3)]);
    assert_eq!(
        jacobian(f, &[1.0_f32, 2.0, 3.0])?,
        dmatrix![6.0, 3.0, 2.0; 0.5, -0.25, -27.0]
    );
    Ok(())
}

#[test]
fn every_function_matches_a_finite_difference() {
    let functions: [fn(Dual) -> Dual; 22] = [
        Dual::exp,
        Dual::exp_m1,
        Dual::ln,
        Dual::ln_1p,
        Dual::log2,
        Dual::log10,
        Dual::sqrt,
        Dual::cbrt,
        Dual::recip,
        Dual::sin,
        Dual::cos,
        Dual::tan,
        Dual::asin,
        Dual::acos,
        Dual::atan,
        Dual::sinh,
        Dual::cosh,
        Dual::tanh,
        |x| (-x).abs(),
        |x| x.powi(-2),
        |x| x.powf(1.7),
        |x| x.min(1.0).max(0.0),
    ];
    for f in functions {
        let difference = (f(0.400_001.into()) - f(0.399_999.into())).value() / 2e-6;
        assert_relative_eq!(
            f(Dual::new(0.4, 1.0)).slope(),
            difference,
            max_relative = 1e-8
        );
    }
}

#[test]
fn slopes_that_exist_are_found() -> Result<()> {
    assert_eq!(
        gradient(|x| Ok(x[0].powf(1.5) + x[1].tanh()), &[0.0, 1000.0])?,
        [0.0, 0.0]
    );
    assert_eq!(
        gradient(|x| Ok(x[0] + Dual::from(0.0).sqrt()), &[2.0])?,
        [1.0]
    );
    Ok(())
}

#[test]
fn slopes_that_do_not_are_refused() {
    assert_refused(
        gradient(|x| Ok(x[0] + x[1].sqrt()), &[1.0, 0.0]),
        "row 0, column 1",
    );
    assert_refused(gradient(|x| Ok(x[0].ln()), &[-1.0]), "output has NaN");
    assert_refused(gradient(|x| Ok(x[0]), &[f64::NAN]), "the input has NaN");
    assert_refused(gradient::<f64>(|x| Ok(x[0]), &[]), "empty");
    assert_refused(
        gradient(|_| Err(Error::foreign("no model")), &[1.0]),
        "no model",
    );
    let fickle = |x: &[Dual]| Ok(vec![x[0]; 1 + x[0].slope() as usize]);
    assert_refused(jacobian(fickle, &[1.0, 2.0]), "expected 2 outputs");
}
