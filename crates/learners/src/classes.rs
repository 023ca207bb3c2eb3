//! What the classifiers share: a sorted list of classes and the step from shares to answers.

use std::collections::BTreeSet;

use core_types::{Error, Float, Label, Matrix, Result};

/// The distinct labels in rising order, and each label's place among them.
pub(crate) fn numbered<L: Label>(labels: &[L]) -> (Vec<L>, Vec<usize>) {
    let classes: Vec<L> = BTreeSet::from_iter(labels).into_iter().cloned().collect();
    let place = |label| classes.partition_point(|class| class < label);
    let places = labels.iter().map(place).collect();
    (classes, places)
}

pub(crate) fn check_sorted<L: Label>(classes: &[L]) -> Result<()> {
    if classes.is_empty() || !classes.is_sorted_by(|a, b| a < b) {
        let expected = "distinct labels in rising order";
        return Err(Error::invalid(
            "the class list",
            format!("{classes:?}"),
            expected,
        ));
    }
    Ok(())
}

/// The class with the largest share in each row, the first among equals.
pub(crate) fn most_likely<L: Label>(classes: &[L], shares: &[Vec<f64>]) -> Vec<L> {
    let best = |row: &Vec<f64>| (1..row.len()).fold(0, |b, i| if row[i] > row[b] { i } else { b });
    shares
        .iter()
        .map(|row| classes[best(row)].clone())
        .collect()
}

pub(crate) fn share_matrix<T: Float>(classes: usize, shares: &[Vec<f64>]) -> Matrix<T> {
    Matrix::from_fn(shares.len(), classes, |row, class| {
        T::cast(shares[row][class])
    })
}
