use std::collections::{BTreeMap, HashMap};

use measures::nalgebra::{self, dmatrix};
use measures::*;
use proptest::prelude::*;

use crate::{assert_close, assert_refused, seeded};

#[test]
fn auc_of_ties_tiny_gaps_and_one_class() -> Result<()> {
    assert_eq!(
        auc(&[9.0, 9.0, 5.0, 5.0], &[true, false, true, false])?,
        Some(0.5)
    );
    assert_eq!(auc(&[1e-10, 0.0, 0.0], &[true, false, false])?, Some(1.0));
    assert_eq!(
        auc(&[1e-10_f32, 0.0, 0.0], &[true, false, false])?,
        Some(1.0)
    );
    assert_eq!(auc(&[0.0, -0.0], &[true, false])?, Some(0.5));
    assert_eq!(auc(&[1.0, 2.0], &[true, true])?, None);
    assert_eq!(roc_curve(&[1.0, 2.0], &[false, false])?, None);
    assert_eq!(average_precision(&[1.0, 2.0], &[false, false])?, None);
    Ok(())
}

#[test]
fn partial_auc_cuts_through_a_tie() -> Result<()> {
    let chance = roc_curve(&[1.0, 1.0], &[true, false])?.unwrap();
    assert_close(chance.partial_auc(0.1)?, 0.005);
    assert_close(chance.standardised_partial_auc(0.1)?, 0.5);
    for max_fpr in [0.0, 1.1, f64::NAN] {
        assert_refused(
            chance.standardised_partial_auc(max_fpr),
            "false positive rate",
        );
    }
    Ok(())
}

#[test]
fn calibration_error_averages_the_bins() -> Result<()> {
    let probabilities = dmatrix![0.9, 0.1; 0.0, 1.0; 0.6, 0.4; 0.3, 0.7];
    // Above 0.75: both right, 0.95 sure. Below: one right, 0.65 sure.
    assert_close(
        expected_calibration_error(&probabilities, &[0, 1, 1, 1], 4)?,
        0.1,
    );
    let on_the_edge = confidence_calibration_error(&[0.3_f32, 0.25], &[true, false], 10)?;
    assert!((on_the_edge - 0.225).abs() < 1e-6);
    Ok(())
}

#[test]
fn a_tie_earns_its_share() -> Result<()> {
    let probabilities = [0.4, 0.2, 0.2, 0.2];
    for (k, expected) in [(1, 0.0), (2, 1.0 / 3.0), (4, 1.0), (9, 1.0)] {
        assert_close(top_k_accuracy(&row(&probabilities), &[3], k)?, expected);
    }
    Ok(())
}

#[test]
fn maps_of_probabilities() -> Result<()> {
    let maps = vec![HashMap::from([("a", 0.6), ("b", 0.3), ("c", 0.1)]); 4];
    let actual = ["a", "b", "c", "unknown"];
    assert_eq!(top_k_accuracy_of_maps(&maps, &actual, 1)?, 0.25);
    assert_eq!(top_k_accuracy_of_maps(&maps, &actual, 2)?, 0.5);
    assert_eq!(top_k_error_rate_of_maps(&maps, &actual, 9)?, 0.25);
    Ok(())
}

#[test]
fn modes_and_their_ties() -> Result<()> {
    assert_eq!(mode(&[0.2, 0.4, 0.4])?, 1);
    assert_eq!(modes(&[0.2, 0.4, 0.4])?, [1, 2]);
    let map = HashMap::from([("c", 0.4), ("b", 0.4), ("a", 0.2)]);
    assert_eq!(mode_of_map(&map)?, &"b");
    assert_eq!(modes_of_map(&map)?, [&"b", &"c"]);
    Ok(())
}

#[test]
fn many_classes_are_matched() -> Result<()> {
    for classes in [100, 20_000] {
        let actual = Vec::from_iter((0..classes * 5).map(|at| at / 5));
        let predicted = Vec::from_iter((0..classes * 5).map(|at| (at + 2) / 5 % classes * 7));
        assert_close(accuracy_ignoring_labels(&predicted, &actual)?, 0.6);
        assert_close(error_rate_ignoring_labels(&predicted, &actual)?, 0.4);
    }
    Ok(())
}

#[test]
fn cross_entropy_is_weighted_and_finite() -> Result<()> {
    let (predicted, actual, ln_2) = ([0.5, 0.25, 0.25], [0.5, 0.5, 0.0], 2.0_f64.ln());
    assert_close(cross_entropy(&predicted, &actual)?, 1.5 * ln_2);
    assert_close(
        weighted_cross_entropy(&predicted, &actual, &[4.0, 1.0, 1.0])?,
        3.0 * ln_2,
    );
    assert_close(
        cross_entropy(&[0.0, 1.0], &[1.0, 0.0])?,
        15.0 * 10.0_f64.ln(),
    );
    Ok(())
}

#[test]
fn senseless_predictions_are_refused() {
    let (half, nan) = ([0.5, 0.5], [0.5, f64::NAN]);
    assert_refused(accuracy(&[1], &[1, 2]), "expected 2 predictions");
    assert_refused(accuracy::<u8>(&[], &[]), "empty");
    assert_refused(
        accuracy_ignoring_labels(&[1], &[1, 2]),
        "expected 2 predictions",
    );
    assert_refused(auc(&half, &[true]), "expected 1 predictions");
    assert_refused(auc::<f64>(&[], &[]), "empty");
    assert_refused(auc(&nan, &[true, true]), "NaN at row 1");
    assert_refused(
        top_k_accuracy(&row(&nan), &[0], 1),
        "NaN at row 0, column 1",
    );
    assert_refused(top_k_accuracy(&row(&half), &[2], 1), "an actual class is 2");
    assert_refused(top_k_accuracy(&row(&half), &[0], 0), "k is 0");
    assert_refused(
        top_k_accuracy_ignoring_labels(&row::<f64>(&[]), &[0], 1),
        "empty",
    );
    assert_refused(
        top_k_accuracy_of_maps(&[BTreeMap::from([(1, f64::NAN)])], &[1], 1),
        "NaN",
    );
    assert_refused(mode(&nan), "NaN");
    assert_refused(mode_of_map(&BTreeMap::<u8, f64>::new()), "empty");
    assert_refused(cross_entropy(&[1.5, 0.5], &half), "a probability is 1.5");
    assert_refused(cross_entropy(&half, &nan), "a probability is NaN");
    assert_refused(
        weighted_cross_entropy(&half, &half, &[1.0, -1.0]),
        "a weight is -1",
    );
    assert_refused(
        weighted_cross_entropy(&half, &half, &[0.0, 0.0]),
        "every weight",
    );
    assert_refused(log_loss(&row(&[0.5, -2.0]), &[0]), "a probability is -2");
    assert_refused(
        expected_calibration_error(&row(&half), &[0], 0),
        "bins is 0",
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn auc_counts_the_pairs(cases in prop::collection::vec((-3..4_i8, any::<bool>()), 1..40)) {
        let (scores, actual): (Vec<f32>, Vec<bool>) = cases.iter().map(|&(s, a)| (f32::from(s), a)).unzip();
        let (mut wins, mut pairs) = (0.0, 0.0);
        for (positive, _) in cases.iter().filter(|case| case.1) {
            for (negative, _) in cases.iter().filter(|case| !case.1) {
                wins += f64::from((positive - negative).signum() + 1) / 2.0;
                pairs += 1.0;
            }
        }
        assert_close(auc(&scores, &actual)?, (pairs > 0.0).then_some(wins / pairs));
    }

    #[test]
    fn assignment_equals_the_best_permutation(
        cases in prop::collection::vec((prop::array::uniform5(0..4_u8), 0..5_usize), 1..30),
        k in 1..4_usize,
    ) {
        let values = Vec::from_iter(cases.iter().flat_map(|case| case.0.map(f64::from)));
        let (scores, actual) = (rows(&values, 5)?, Vec::from_iter(cases.iter().map(|case| case.1)));
        let mut best = 0.0_f64;
        for order in permutations(&[0, 1, 2, 3, 4]) {
            let renamed = Vec::from_iter(actual.iter().map(|&class| order[class]));
            best = best.max(top_k_accuracy(&scores, &renamed, k)?);
        }
        assert_close(top_k_accuracy_ignoring_labels(&scores, &actual, k)?, best);
    }
}

#[test]
fn log_loss_needs_rows_that_sum_to_one() -> Result<()> {
    assert_refused(
        log_loss(&[[0.5, 0.5], [1.0, 1.0]], &[0, 1]),
        "is 2 in row 1; expected 1",
    );
    assert_refused(log_loss(&[[0.25_f32, 0.5]], &[0]), "is 0.75 in row 0");
    assert_close(log_loss(&[[0.333; 3]], &[0])?, -(0.333_f64.ln()));
    Ok(())
}

#[test]
fn a_roc_curve_survives_json_and_is_checked() -> Result<()> {
    let curve = roc_curve(&[0.1, 0.4, 0.35, 0.8], &[false, false, true, true])?.unwrap();
    let mut stored = serde_json::to_value(&curve).unwrap();
    assert_eq!(
        serde_json::from_value::<RocCurve>(stored.clone()).unwrap(),
        curve
    );
    stored["points"] = serde_json::json!([]);
    assert!(serde_json::from_value::<RocCurve>(stored).is_err());
    Ok(())
}
