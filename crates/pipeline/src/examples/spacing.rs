//! An even choice among many.

/// At most `most` of `items`, evenly spaced.
pub(crate) fn some_of<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let count = most.min(items.len());
    let middle_of = |part: usize| items[(2 * part + 1) * items.len() / (2 * count)].clone();
    (0..count).map(middle_of).collect()
}
