//! The most probable class of a distribution.

use core_types::check;

use crate::{AsMatrix, Error, Float, Result, input};

/// The position of the largest value; the first, in a tie.
///
/// ```
/// assert_eq!(measures::mode(&[0.2, 0.5, 0.3])?, 1);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If `probabilities` is empty or not finite.
#[doc(alias = "argmax")]
pub fn mode<T: Float>(probabilities: &[T]) -> Result<usize> {
    let what = "the list of probabilities";
    input::non_empty(what, probabilities.len())?;
    check::finite_values(what, probabilities)?;
    Ok(first_largest(probabilities))
}

/// Every position of the largest value, in order. To break a tie at random, draw one of them.
///
/// # Errors
/// As [`mode`].
pub fn modes<T: Float>(probabilities: &[T]) -> Result<Vec<usize>> {
    let first = mode(probabilities)?;
    let ties = |&position: &usize| probabilities[position] == probabilities[first];
    Ok((first..probabilities.len()).filter(ties).collect())
}

/// The [`mode`] of each row.
///
/// # Errors
/// If `probabilities` is empty or not finite.
pub fn row_modes<T: Float>(probabilities: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
    let probabilities = &probabilities.dense()?;
    let probabilities = probabilities.as_matrix();
    check::training_rows(probabilities)?;
    Ok(probabilities
        .row_iter()
        .map(|row| first_largest(row))
        .collect())
}

/// The key with the largest value; the smallest such key, in a tie, whatever the map's order.
///
/// # Errors
/// If the map is empty or a value is not finite.
pub fn mode_of_map<'a, L: Ord + 'a, T: Float>(
    map: impl IntoIterator<Item = (&'a L, &'a T)>,
) -> Result<&'a L> {
    Ok(modes_of_map(map)?[0])
}

/// Every key with the largest value, sorted.
///
/// # Errors
/// If the map is empty or a value is not finite.
pub fn modes_of_map<'a, L: Ord + 'a, T: Float>(
    map: impl IntoIterator<Item = (&'a L, &'a T)>,
) -> Result<Vec<&'a L>> {
    finite_entries(map, 0).map(largest_keys)
}

/// The [`mode_of_map`] of each map in a list.
///
/// ```
/// use std::collections::HashMap;
///
/// let maps = [HashMap::from([("dog", 0.7), ("rain", 0.3)]), HashMap::from([("rain", 1.0)])];
/// assert_eq!(measures::map_modes(&maps)?, [&"dog", &"rain"]);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the list or a map is empty, or a value is not finite.
pub fn map_modes<'a, M, L: Ord + 'a, T: Float>(maps: &'a [M]) -> Result<Vec<&'a L>>
where
    &'a M: IntoIterator<Item = (&'a L, &'a T)>,
{
    input::non_empty("the list of maps", maps.len())?;
    let mode = |(row, map): (usize, &'a M)| Ok(largest_keys(finite_entries(map, row)?)[0]);
    maps.iter().enumerate().map(mode).collect()
}

fn largest_keys<L: Ord, T: Float>(entries: Vec<(&L, T)>) -> Vec<&L> {
    let (_, largest) = entries[first_largest(entries.iter().map(|(_, value)| value))];
    let ties = entries.into_iter().filter(|&(_, value)| value == largest);
    let mut keys: Vec<&L> = ties.map(|(key, _)| key).collect();
    keys.sort_unstable();
    keys
}

/// The entries of the map at `row` of a list: at least one, and all finite.
pub(crate) fn finite_entries<'a, L: 'a, T: Float>(
    map: impl IntoIterator<Item = (&'a L, &'a T)>,
    row: usize,
) -> Result<Vec<(&'a L, T)>> {
    let what = "a map of probabilities";
    let entries: Vec<(&L, T)> = map.into_iter().map(|(key, &value)| (key, value)).collect();
    input::non_empty(what, entries.len())?;
    match entries.iter().position(|(_, value)| !value.is_finite()) {
        Some(column) => Err(Error::NotFinite {
            what,
            row,
            column,
            value: entries[column].1.as_f64(),
        }),
        None => Ok(entries),
    }
}

pub(crate) fn first_largest<'a, T: Float>(values: impl IntoIterator<Item = &'a T>) -> usize {
    let larger =
        |best: (usize, &'a T), next: (usize, &'a T)| if next.1 > best.1 { next } else { best };
    let best = values.into_iter().enumerate().reduce(larger);
    best.map_or(0, |(position, _)| position)
}
