use activations::*;
use approx::assert_relative_eq;
use proptest::prelude::*;

use crate::{assert_refused, seeded};

#[test]
fn softmax_of_large_f32_scores() -> Result<()> {
    assert_relative_eq!(softmax(&[90.0_f32, 2.0, -2.0])?[..], [1.0, 0.0, 0.0]);
    let ends = [1000.0_f32, -1000.0];
    assert_eq!(
        (softmax(&ends)?, log_sum_exp(&ends)?),
        (vec![1.0, 0.0], 1000.0)
    );
    assert_eq!(log_softmax(&ends)?, [0.0, -2000.0]);
    assert_eq!(softmax_derivative(&ends, 1.0)?, Matrix::zeros(2, 2));
    assert_eq!(gradient(log_sum_exp, &ends)?, [1.0, 0.0]);
    Ok(())
}

#[test]
fn values_match_scipy() -> Result<()> {
    let x = [1.0, 2.0, 3.0];
    let expected = [
        0.090_030_573_170_380_46,
        0.244_728_471_054_797_64,
        0.665_240_955_774_821_8,
    ];
    let (mut in_place, mut written) = (x, [0.0; 3]);
    softmax_in_place(&mut in_place)?;
    softmax_into(&x, &mut written)?;
    for found in [&softmax(&x)?[..], &in_place, &written] {
        assert_relative_eq!(*found, expected);
    }
    assert_relative_eq!(log_sum_exp(&x)?, 3.407_605_964_444_38, epsilon = 1e-14);
    assert_relative_eq!(log_sum_exp(&[0.0, -50.0])? / f64::exp(-50.0), 1.0);
    Ok(())
}

#[test]
fn minus_infinity_masks_a_score() -> Result<()> {
    let masked = f64::NEG_INFINITY;
    assert_eq!(softmax(&[masked, 3.0])?, [0.0, 1.0]);
    assert_eq!(
        softmax_with(&[masked, f64::MAX, f64::MIN], 0.0)?,
        [0.0, 0.5, 0.5]
    );
    assert_eq!(
        (log_sum_exp(&[masked, 3.0])?, log_sum_exp(&[masked])?),
        (3.0, masked)
    );
    Ok(())
}

#[test]
fn senseless_scores_are_refused() {
    assert_refused(softmax::<f32>(&[]), "empty");
    assert_refused(softmax(&[1.0, f64::NAN]), "NaN at row 1");
    assert_refused(log_sum_exp(&[f64::INFINITY]), "inf at row 0");
    assert_refused(softmax(&[f64::NEG_INFINITY]), "every score");
    assert_refused(softmax_with(&[1.0], -1.0), "beta is -1");
    assert_refused(softmax_into(&[1.0], &mut [0.0; 2]), "expected 1 output");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_derivative_matches_the_differentiated_formula(
        scores in prop::collection::vec(-4..4_i8, 1..6), beta in 0.0..3.0_f64,
    ) {
        let x = Vec::from_iter(scores.into_iter().map(f64::from));
        let formula = |x: &[Dual]| {
            let weights = x.iter().map(|&x| (beta * x).exp());
            let total: Dual = weights.clone().sum();
            Ok(weights.map(|weight| weight / total).collect())
        };
        let expected = jacobian(formula, &x)?;
        assert_relative_eq!(softmax_derivative(&x, beta)?, expected, epsilon = 1e-12);
        assert_relative_eq!(jacobian(|x| softmax_with(x, Dual::from(beta)), &x)?, expected, epsilon = 1e-12);
        assert_relative_eq!(gradient(log_sum_exp, &x)?[..], softmax(&x)?[..], epsilon = 1e-12);
    }
}
