use std::collections::HashSet;

use measures::*;

use crate::{assert_close, assert_refused};

#[test]
fn classes_are_counted() -> Result<()> {
    let labels = ["b", "a", "b"];
    assert_eq!(class_counts(&labels), [("b", 2), ("a", 1)]);
    assert_eq!(class_counts_in(&labels, &["a", "b", "c"])?, [1, 2, 0]);
    assert_refused(class_counts_in(&labels, &["a"]), "a label is \"b\"");
    assert_refused(class_counts_in(&labels, &["a", "a"]), "repeated");
    Ok(())
}

#[test]
fn impurity_of_items_and_rows() -> Result<()> {
    assert_close(gini(&['a', 'a', 'b', 'c'])?, 0.625);
    assert_eq!(
        (gini(&[[1, 2], [1, 3]])?, entropy(&[[1, 2], [1, 3]])?),
        (0.5, 1.0)
    );
    assert_eq!(entropy(&[7, 7])?.to_string(), "0");
    assert_refused(gini::<u8>(&[]), "empty");
    Ok(())
}

#[test]
fn stirling_numbers_follow_their_recurrence_up_to_overflow() -> Result<()> {
    let mut row = vec![Some(1_u128)];
    for n in 0..140 {
        assert_eq!(Vec::from_iter((0..=n).map(|k| stirling(n, k).ok())), row);
        let next = |k: usize| row[k]?.checked_mul(k as u128)?.checked_add(row[k - 1]?);
        row = [Some(0)]
            .into_iter()
            .chain((1..=n).map(next))
            .chain([Some(1)])
            .collect();
    }
    let huge = usize::MAX;
    assert_eq!(
        stirling(huge, huge - 1)?,
        huge as u128 * (huge as u128 - 1) / 2
    );
    assert_eq!((stirling(huge, 1)?, stirling(2, 3)?), (1, 0));
    assert_refused(stirling(huge, huge / 2), "overflows");
    Ok(())
}

#[test]
fn permutations_and_relabellings() {
    assert_eq!(
        HashSet::<Vec<u8>>::from_iter(permutations(&[1, 2, 3, 4])).len(),
        24
    );
    assert_eq!(
        (
            permutations(&[1, 1, 2]).count(),
            permutations::<u8>(&[]).count()
        ),
        (6, 1)
    );
    let all = Vec::from_iter(relabellings(&['a', 'b', 'a', 'c']).map(String::from_iter));
    assert_eq!(all, ["abac", "acab", "babc", "bcba", "cacb", "cbca"]);
}

#[test]
fn floats_and_rows_have_impurities() -> Result<()> {
    assert_close(entropy_of_values(&[0.0, -0.0, 0.5, 2.0])?, 1.5);
    assert_close(gini_of_values(&[0.0_f32, -0.0, 0.5, 2.0])?, 0.625);
    assert_close(
        gini_of_rows(&[[1.0, 2.0], [2.0, 1.0], [1.0, 2.0]])?,
        4.0 / 9.0,
    );
    assert_refused(gini_of_values(&[1.0, f64::NAN]), "NaN at row 1");
    assert_refused(entropy_of_values::<f64>(&[]), "empty");
    Ok(())
}
