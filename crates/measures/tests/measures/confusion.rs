use measures::nalgebra::{self, dmatrix};
use measures::{Average, ConfusionMatrix, Result, balanced_accuracy, mcc};
use proptest::prelude::*;

use crate::{assert_close, assert_refused, seeded};

#[test]
fn f1_is_zero_when_nothing_is_found() -> Result<()> {
    let matrix = ConfusionMatrix::new(&[0, 1, 0], &[1, 0, 0])?;
    assert_eq!(matrix.class(&1).unwrap().f1(), Some(0.0));
    Ok(())
}

#[test]
fn every_field_of_an_asymmetric_case() -> Result<()> {
    let matrix = ConfusionMatrix::new(&["b", "b", "b", "b", "a"], &["b", "a", "a", "a", "a"])?;
    assert_eq!(matrix.classes(), ["a", "b"]);
    assert_eq!(matrix.counts(), dmatrix![1, 3; 0, 1]);
    assert_eq!((matrix.count(&"b", &"a"), matrix.count(&"a", &"b")), (3, 0));
    assert_eq!(
        matrix.normalised(),
        [Some(vec![0.25, 0.75]), Some(vec![0.0, 1.0])]
    );
    assert_eq!(
        (matrix.accuracy(), matrix.error_rate()),
        (Some(0.4), Some(0.6))
    );

    let b = matrix.class(&"b").unwrap();
    assert_eq!(b, matrix.per_class()[1]);
    assert_eq!((b.actual_count(), b.predicted_count()), (1, 4));
    assert_eq!((b.true_positives(), b.true_negatives()), (1, 1));
    assert_eq!((b.false_positives(), b.false_negatives()), (3, 0));
    assert_eq!((b.precision(), b.recall()), (Some(0.25), Some(1.0)));
    assert_eq!((b.specificity(), b.f1()), (Some(0.25), Some(0.4)));
    assert_close(matrix.mean_specificity(Average::Unweighted), 0.625);
    assert_close(matrix.mean_specificity(Average::Weighted), 0.85);
    Ok(())
}

#[test]
fn a_rate_of_nothing_is_undefined() -> Result<()> {
    let mut matrix = ConfusionMatrix::with_classes(['z', 'a'])?;
    assert_eq!(
        [matrix.accuracy(), matrix.balanced_accuracy(), matrix.mcc()],
        [None; 3]
    );
    matrix.record(&'a', &'a')?;
    let [z, a] = matrix.per_class()[..] else {
        panic!("expected two classes")
    };
    assert_eq!(
        [
            z.precision(),
            z.recall(),
            z.f1(),
            a.specificity(),
            matrix.mcc()
        ],
        [None; 5]
    );
    assert_eq!(matrix.normalised(), [None, Some(vec![0.0, 1.0])]);
    assert_eq!(mcc(&[1, 1], &[0, 1])?, None);
    assert_eq!(mcc(&[1, 0], &[0, 1])?, Some(-1.0));
    Ok(())
}

#[test]
fn a_refused_update_changes_nothing() -> Result<()> {
    let mut matrix = ConfusionMatrix::with_classes([2, 1])?;
    matrix.update(&[1, 2], &[1, 1])?;
    let before = matrix.clone();
    assert_refused(matrix.update(&[1, 3], &[1, 1]), "a label is 3");
    assert_refused(matrix.record(&1, &4), "a label is 4");
    assert_refused(
        matrix.merge(&ConfusionMatrix::new(&[1], &[5])?),
        "a label is 5",
    );
    assert_refused(matrix.update(&[1], &[]), "expected 0 predictions");
    assert_eq!(matrix, before);
    assert_eq!(matrix.counts(), dmatrix![0, 0; 1, 1]);
    Ok(())
}

#[test]
fn senseless_classes_are_refused() -> Result<()> {
    assert_refused(ConfusionMatrix::<u8>::new(&[], &[]), "empty");
    assert_refused(ConfusionMatrix::<u8>::with_classes([]), "empty");
    assert_refused(
        ConfusionMatrix::with_classes([1, 2, 1]),
        "a repeated class is 1",
    );
    let identifiers = Vec::from_iter(0..20_000);
    assert_refused(
        ConfusionMatrix::new(&identifiers, &identifiers),
        "classes is 20000",
    );
    assert_eq!(balanced_accuracy(&identifiers, &identifiers)?, 1.0);
    Ok(())
}

#[test]
fn renamed_classes_are_pooled() -> Result<()> {
    let matrix = ConfusionMatrix::new(&[0, 1, 2, 2], &[0, 2, 1, 0])?;
    let pooled = ConfusionMatrix::new(&["ok", "bad", "bad", "bad"], &["ok", "bad", "bad", "ok"])?;
    assert_eq!(
        matrix.map_classes(|&class| ["ok", "bad", "bad"][class]),
        pooled
    );
    Ok(())
}

#[test]
fn the_stored_form_is_fixed_and_checked() -> Result<()> {
    let stored = r#"{"classes":[1,2],"counts":[[1,2],[0,0]],"fixed_classes":false}"#;
    let load = |text: &str| serde_json::from_str::<ConfusionMatrix<i32>>(text);
    let matrix = ConfusionMatrix::new(&[1, 2, 2], &[1, 1, 1])?;
    assert_eq!(serde_json::to_string(&matrix).unwrap(), stored);
    assert_eq!(load(stored).unwrap(), matrix);
    for (from, to, cause) in [
        (":[1,2]", ":[1,1]", "repeated"),
        (":[1,2]", ":[2,1]", "unsorted"),
        (",[0,0]", "", "2 rows"),
        ("[0,0]", "[0]", "2 counts"),
        ("[0,0]", "[0,18446744073709551615]", "overflows"),
    ] {
        assert!(
            load(&stored.replace(from, to))
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn streaming_and_merging_equal_one_batch(
        pairs in prop::collection::vec((0..12, 0..12), 1..200), cut: prop::sample::Index,
    ) {
        let (predicted, actual): (Vec<i32>, Vec<i32>) = pairs.iter().copied().unzip();
        let whole = ConfusionMatrix::new(&predicted, &actual)?;
        let mut streamed = ConfusionMatrix::default();
        for pair @ (predicted, actual) in &pairs {
            streamed.record(predicted, actual)?;
            let count = pairs.iter().filter(|&other| other == pair).count();
            prop_assert_eq!(whole.count(predicted, actual), count as u64);
        }
        let cut = cut.index(pairs.len());
        let mut merged = ConfusionMatrix::default();
        merged.update(&predicted[..cut], &actual[..cut])?;
        merged.merge(&ConfusionMatrix::new(&predicted[cut..], &actual[cut..])?)?;
        prop_assert_eq!(&streamed, &whole);
        prop_assert_eq!(&merged, &whole);
    }
}

#[test]
fn a_class_that_is_never_predicted_lowers_the_mean_precision() -> Result<()> {
    let mut matrix = ConfusionMatrix::with_classes(["healthy", "faulty", "unused"])?;
    matrix.update(
        &["healthy"; 4],
        &["healthy", "healthy", "healthy", "faulty"],
    )?;
    assert_eq!(matrix.class(&"faulty").unwrap().precision(), None);
    assert_close(matrix.mean_precision(Average::Unweighted), 0.375);
    assert_close(matrix.mean_precision(Average::Weighted), 0.5625);
    let report = matrix.to_string();
    let mean = report
        .lines()
        .find(|line| line.starts_with("(mean)"))
        .unwrap();
    assert_eq!(mean.split_whitespace().nth(1), Some("0.375"));
    Ok(())
}

#[test]
fn probabilities_count_as_their_most_likely_class() -> Result<()> {
    let (rows, actual) = ([[0.2, 0.8], [0.5, 0.5], [0.1, 0.9]], ['b', 'b', 'c']);
    let expected = ConfusionMatrix::new(&['b', 'a', 'b'], &actual)?;
    assert_eq!(
        ConfusionMatrix::from_probabilities(&rows, &['a', 'b'], &actual)?,
        expected
    );
    let maps = rows.map(|[a, b]| std::collections::HashMap::from([('a', a), ('b', b)]));
    assert_eq!(ConfusionMatrix::from_maps(&maps, &actual)?, expected);
    assert_refused(
        ConfusionMatrix::from_probabilities(&rows, &['a'], &actual),
        "2 classes",
    );
    Ok(())
}
