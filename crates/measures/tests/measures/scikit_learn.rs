//! Random cases against `tests/fixtures/scikit_learn.json`, which the script beside it writes.

use measures::*;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::assert_close;

fn cases(kind: &str) -> Vec<Value> {
    let all = serde_json::from_str(include_str!("../fixtures/scikit_learn.json")).unwrap();
    let cases: Vec<Value> = field(&all, kind);
    assert!(!cases.is_empty());
    cases
}

fn field<T: DeserializeOwned>(case: &Value, name: &str) -> T {
    T::deserialize(case.get(name).unwrap()).unwrap()
}

fn number(case: &Value, name: &str) -> f64 {
    field(case, name)
}

#[test]
fn labels() -> Result<()> {
    for case in &cases("labels") {
        let [predicted, actual]: [Vec<i64>; 2] =
            ["predicted", "actual"].map(|name| field(case, name));
        let matrix = ConfusionMatrix::new(&predicted, &actual)?;
        assert_eq!(
            Vec::from_iter(matrix.rows()),
            field::<Vec<Vec<u64>>>(case, "counts")
        );
        assert_close(accuracy(&predicted, &actual)?, number(case, "accuracy"));
        assert_close(
            error_rate(&predicted, &actual)?,
            1.0 - number(case, "accuracy"),
        );
        assert_close(matrix.accuracy(), number(case, "accuracy"));
        assert_close(
            balanced_accuracy(&predicted, &actual)?,
            number(case, "balanced_accuracy"),
        );
        assert_close(
            matrix.balanced_accuracy(),
            number(case, "balanced_accuracy"),
        );
        assert_close(
            mcc(&predicted, &actual)?.unwrap_or(0.0),
            number(case, "mcc"),
        );
        assert_close(matrix.mcc(), mcc(&predicted, &actual)?);
        assert_close(
            accuracy_ignoring_labels(&predicted, &actual)?,
            number(case, "ignoring_labels"),
        );
        assert_close(entropy(&actual)?, number(case, "entropy"));

        let [precision, recall, f1]: [Vec<Option<f64>>; 3] = field(case, "per_class");
        for (class, scores) in matrix.per_class().iter().enumerate() {
            assert_close(scores.precision(), precision[class]);
            assert_close(scores.recall(), recall[class]);
            assert_close(scores.f1(), f1[class]);
        }
        for (name, average) in [
            ("macro", Average::Unweighted),
            ("weighted", Average::Weighted),
        ] {
            let [precision, recall, f1]: [Option<f64>; 3] = field(case, name);
            assert_close(matrix.mean_precision(average), precision);
            assert_close(matrix.mean_recall(average), recall);
            assert_close(matrix.mean_f1(average), f1);
        }
    }
    Ok(())
}

#[test]
fn scores() -> Result<()> {
    for case in &cases("scores") {
        let (scores, actual): (Vec<f64>, Vec<bool>) =
            (field(case, "scores"), field(case, "actual"));
        assert_close(auc(&scores, &actual)?, number(case, "auc"));
        assert_close(
            average_precision(&scores, &actual)?,
            number(case, "average_precision"),
        );
        let curve = roc_curve(&scores, &actual)?.unwrap();
        assert_close(curve.auc(), number(case, "auc"));
        assert_close(curve.partial_auc(1.0)?, number(case, "auc"));
        let partial = curve.standardised_partial_auc(number(case, "max_fpr"))?;
        assert_close(partial, number(case, "partial_auc"));
        let along = |of: fn(&RocPoint) -> f64| Vec::from_iter(curve.points().iter().map(of));
        assert_eq!(
            along(|point| point.false_positive_rate),
            field::<Vec<f64>>(case, "fpr")
        );
        assert_eq!(
            along(|point| point.true_positive_rate),
            field::<Vec<f64>>(case, "tpr")
        );
        assert_eq!(
            along(|point| point.threshold)[1..],
            field::<Vec<f64>>(case, "thresholds")
        );
    }
    Ok(())
}

#[test]
fn probabilities() -> Result<()> {
    for case in &cases("probabilities") {
        let (values, actual): (Vec<f64>, Vec<usize>) = (field(case, "rows"), field(case, "actual"));
        let probabilities = rows(&values, 4)?;
        assert_eq!(
            row_modes(&probabilities)?,
            field::<Vec<usize>>(case, "modes")
        );
        assert_close(log_loss(&probabilities, &actual)?, number(case, "log_loss"));
        for (k, expected) in (1..).zip(field::<Vec<f64>>(case, "top_k")) {
            assert_close(top_k_accuracy(&probabilities, &actual, k)?, expected);
            assert_close(
                top_k_error_rate(&probabilities, &actual, k)?,
                1.0 - expected,
            );
        }
    }
    Ok(())
}

#[test]
fn vectors() -> Result<()> {
    for case in &cases("vectors") {
        let [a, b]: [Vec<f64>; 2] = ["a", "b"].map(|name| field(case, name));
        assert_close(l1_distance(&a, &b)?, number(case, "l1"));
        assert_close(l2_distance(&a, &b)?, number(case, "l2"));
        assert_close(row_distances(&row(&a), &row(&b))?[0], number(case, "l2"));
        assert_close(squared_l2_distance(&a, &b)?, number(case, "squared_l2"));
        assert_close(squared_cost(&a, &b)?, number(case, "squared_l2") / 2.0);
        assert_close(cosine_distance(&a, &b)?, number(case, "cosine"));
        assert_close(radial_kernel_with(&a, &b, 0.01)?, number(case, "radial"));
        assert_close(
            polynomial_kernel_with(&a, &b, 2.0, 3)?,
            number(case, "polynomial"),
        );
        assert_close(mse(&a, &b)?, number(case, "mse"));
        assert_close(r_squared(&a, &b)?, number(case, "r_squared"));
        assert_close(mean_relative_error(&a, &b)?, number(case, "mape"));
        assert_close(variance(&a)?, number(case, "variance"));
    }
    Ok(())
}

#[test]
fn assignments() -> Result<()> {
    for case in &cases("assignments") {
        let mut pairs = Vec::new();
        for (row, counts) in field::<Vec<Vec<usize>>>(case, "counts").iter().enumerate() {
            for (column, &count) in counts.iter().enumerate() {
                pairs.extend(vec![(row, column); count]);
            }
        }
        let (rows, columns): (Vec<usize>, Vec<usize>) = pairs.into_iter().unzip();
        assert_close(
            accuracy_ignoring_labels(&rows, &columns)?,
            number(case, "accuracy"),
        );
        assert_close(
            accuracy_ignoring_labels(&columns, &rows)?,
            number(case, "accuracy"),
        );
    }
    Ok(())
}

#[test]
fn stirling_numbers() {
    for case in &cases("stirling") {
        let expected = field::<String>(case, "value").parse().ok();
        assert_eq!(stirling(field(case, "n"), field(case, "k")).ok(), expected);
    }
}
