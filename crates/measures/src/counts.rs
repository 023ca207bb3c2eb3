//! How often each class occurs, and how mixed that makes a list.

use std::{fmt::Debug, hash::Hash};

use crate::tally::Numbering;
use crate::{AsMatrix, Error, Float, Result, input};

/// Each distinct label with its count, in order of first appearance. A row counts as one label
/// when it is an array, a tuple or a `Vec`.
///
/// ```
/// assert_eq!(measures::class_counts(&["rain", "dog", "rain"]), [("rain", 2), ("dog", 1)]);
/// assert_eq!(measures::class_counts(&[[1, 2], [1, 2]]), [([1, 2], 2)]);
/// ```
pub fn class_counts<L: Eq + Hash + Clone>(labels: &[L]) -> Vec<(L, usize)> {
    let (classes, counts) = count(Numbering::new(), labels);
    classes.into_iter().cloned().zip(counts).collect()
}

/// The count of each of `classes` among `labels`, in the order of `classes`.
///
/// # Errors
/// If a class is listed twice, or a label is not among the classes.
pub fn class_counts_in<L: Eq + Hash + Debug>(labels: &[L], classes: &[L]) -> Result<Vec<usize>> {
    let mut numbering = Numbering::new();
    for (position, class) in classes.iter().enumerate() {
        if numbering.number(class) != position {
            let found = format!("{class:?}");
            return Err(Error::invalid("a repeated class", found, "each class once"));
        }
    }
    let (found, counts) = count(numbering, labels);
    if let Some(label) = found.get(classes.len()) {
        let expected = format!("one of the {} classes", classes.len());
        return Err(Error::invalid("a label", format!("{label:?}"), expected));
    }
    Ok(counts)
}

/// The Gini impurity, `1 − Σ pᵢ²`, where `pᵢ` is the share of class `i`.
///
/// # Errors
/// If `labels` is empty.
pub fn gini<L: Eq + Hash>(labels: &[L]) -> Result<f64> {
    Ok(shares(labels)?.map(|share| share * (1.0 - share)).sum())
}

/// The entropy in bits, `−Σ pᵢ · log₂ pᵢ`, where `pᵢ` is the share of class `i`.
///
/// ```
/// assert_eq!(measures::entropy(&["a", "a", "b", "c"])?, 1.5);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If `labels` is empty.
pub fn entropy<L: Eq + Hash>(labels: &[L]) -> Result<f64> {
    Ok(shares(labels)?.fold(0.0, |sum, share| sum - share * share.log2()))
}

/// The [`gini`] impurity of floats, where equal values are one class.
///
/// # Errors
/// If `values` is empty or not finite.
pub fn gini_of_values<T: Float>(values: &[T]) -> Result<f64> {
    gini_of_rows(&crate::rows(values, 1)?)
}

/// The [`entropy`] of floats, where equal values are one class.
///
/// # Errors
/// If `values` is empty or not finite.
pub fn entropy_of_values<T: Float>(values: &[T]) -> Result<f64> {
    entropy_of_rows(&crate::rows(values, 1)?)
}

/// The [`gini`] impurity of a matrix, where equal rows are one class.
///
/// # Errors
/// If `x` is empty or not finite.
pub fn gini_of_rows<T: Float>(x: &dyn AsMatrix<T>) -> Result<f64> {
    with_rows_as_labels(x, |rows| gini(rows))
}

/// The [`entropy`] of a matrix, where equal rows are one class.
///
/// ```
/// assert_eq!(measures::entropy_of_rows(&[[0.5, 1.0], [0.5, 2.0], [0.5, 1.0], [0.5, 2.0]])?, 1.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If `x` is empty or not finite.
pub fn entropy_of_rows<T: Float>(x: &dyn AsMatrix<T>) -> Result<f64> {
    with_rows_as_labels(x, |rows| entropy(rows))
}

fn with_rows_as_labels<T: Float>(
    x: &dyn AsMatrix<T>,
    impurity: fn(&[&[u64]]) -> Result<f64>,
) -> Result<f64> {
    let x = x.dense()?;
    core_types::check::training_rows(x.as_matrix())?;
    // Adding 0 turns −0 into +0.
    let bits = |value: T| (value.as_f64() + 0.0).to_bits();
    let keys: Vec<u64> = x.to_row_major().into_iter().map(bits).collect();
    impurity(&Vec::from_iter(keys.chunks(x.as_matrix().ncols())))
}

fn shares<L: Eq + Hash>(labels: &[L]) -> Result<impl Iterator<Item = f64>> {
    input::non_empty("the list of labels", labels.len())?;
    let (_, counts) = count(Numbering::new(), labels);
    Ok(counts
        .into_iter()
        .map(|count| count as f64 / labels.len() as f64))
}

fn count<'a, L: Eq + Hash>(
    mut numbering: Numbering<'a, L>,
    labels: &'a [L],
) -> (Vec<&'a L>, Vec<usize>) {
    let mut counts = Vec::new();
    for label in labels {
        let class = numbering.number(label);
        if class >= counts.len() {
            counts.resize(class + 1, 0);
        }
        counts[class] += 1;
    }
    let classes = numbering.into_labels();
    counts.resize(classes.len(), 0);
    (classes, counts)
}
