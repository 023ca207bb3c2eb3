//! Counting and listing the ways to divide and to label items.

use std::hash::Hash;

use crate::tally::Numbering;
use crate::{Error, Result};

/// The Stirling number of the second kind: the ways to divide `n` items into `k` non-empty sets.
///
/// ```
/// assert_eq!(measures::stirling(4, 2)?, 7);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the number does not fit in a `u128`.
#[doc(alias = "sterling")]
pub fn stirling(n: usize, k: usize) -> Result<u128> {
    match k {
        _ if k == n => Ok(1),
        _ if k == 0 || k > n => Ok(0),
        1 => Ok(1),
        _ => count_divisions(n as u128, k as u128).ok_or_else(|| {
            Error::Numerical(format!(
                "the Stirling number S({n}, {k}) overflows 128 bits"
            ))
        }),
    }
}

/// Every order of `items`, one at a time, starting with the given one. Equal items count as
/// different, so there are `n!` of them.
///
/// ```
/// let orders: Vec<String> = measures::permutations(&['a', 'b', 'c']).map(String::from_iter).collect();
/// assert_eq!(orders, ["abc", "acb", "bac", "bca", "cab", "cba"]);
/// ```
pub fn permutations<L: Clone>(items: &[L]) -> impl Iterator<Item = Vec<L>> {
    orders(items.len()).map(|order| order.into_iter().map(|at| items[at].clone()).collect())
}

/// Every way to exchange the distinct labels among themselves, keeping which places are equal.
///
/// ```
/// let all: Vec<_> = measures::relabellings(&[1, 1, 2]).collect();
/// assert_eq!(all, [[1, 1, 2], [2, 2, 1]]);
/// ```
pub fn relabellings<L: Eq + Hash + Clone>(labels: &[L]) -> impl Iterator<Item = Vec<L>> {
    let mut numbering = Numbering::new();
    let numbers: Vec<usize> = labels.iter().map(|label| numbering.number(label)).collect();
    let classes = numbering.into_labels();
    orders(classes.len()).map(move |order| {
        let relabel = |&number: &usize| classes[order[number]].clone();
        numbers.iter().map(relabel).collect()
    })
}

/// The permutations of `0..count`, in lexicographic order.
fn orders(count: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(Vec::from_iter(0..count)), |order| {
        let pivot = order.windows(2).rposition(|pair| pair[0] < pair[1])?;
        let successor = order.iter().rposition(|&other| other > order[pivot])?;
        let mut next = order.clone();
        next.swap(pivot, successor);
        next[pivot + 1..].reverse();
        Some(next)
    })
}

/// For `1 < k < n`. It counts by the number of sets with two items or more, so the work depends on
/// `n − k` alone, which overflow keeps small. No intermediate value exceeds the result.
fn count_divisions(n: u128, k: u128) -> Option<u128> {
    let surplus = n - k;
    // ways[j] divides `extra + j` items into j sets of at least two.
    let mut ways = vec![1_u128];
    for extra in 1..=surplus {
        if extra <= k {
            ways.push(0);
        }
        for sets in (1..ways.len()).rev() {
            let joins_a_set = ways[sets].checked_mul(sets as u128)?;
            let forms_a_pair = ways[sets - 1].checked_mul(extra + sets as u128 - 1)?;
            ways[sets] = joins_a_set.checked_add(forms_a_pair)?;
        }
        ways[0] = 0;
    }
    (1..)
        .zip(&ways[1..])
        .try_fold(0_u128, |total, (sets, ways)| {
            total.checked_add(ways.checked_mul(binomial(n, surplus + sets)?)?)
        })
}

fn binomial(n: u128, k: u128) -> Option<u128> {
    (1..=k.min(n - k)).try_fold(1_u128, |ways, step| {
        // ways · factor / step, split so that the product cannot overflow before the division.
        let factor = n - step + 1;
        (ways / step)
            .checked_mul(factor)?
            .checked_add(ways % step * factor / step)
    })
}
