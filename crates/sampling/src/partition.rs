use crate::observations::non_empty;
use crate::{Error, Observations, Result, Rng, permutation};

/// Shuffles `data` and cuts it into one part for each of `shares`.
///
/// Every observation lands in exactly one part, and each part's size is within one of its share.
///
/// ```
/// use sampling::{Generator, partition};
///
/// let parts = partition(&(0..10), &[0.6, 0.2, 0.2], &mut Generator::fixed())?;
/// assert_eq!(parts.iter().map(Vec::len).collect::<Vec<_>>(), [6, 2, 2]);
/// # Ok::<(), sampling::Error>(())
/// ```
///
/// # Errors
/// If `data` is empty or its parts differ in length, or unless the shares are 0 or more and sum to 1.
pub fn partition<D: Observations + ?Sized>(
    data: &D,
    shares: &[f64],
    rng: &mut (impl Rng + ?Sized),
) -> Result<Vec<D::Subset>> {
    let count = non_empty(data)?;
    let sizes = apportion(count, shares)?;
    Ok(cut(data, &permutation(count, rng), &sizes))
}

/// [`partition`] without the shuffle: the parts are successive runs.
///
/// # Errors
/// As [`partition`].
pub fn partition_in_order<D: Observations + ?Sized>(
    data: &D,
    shares: &[f64],
) -> Result<Vec<D::Subset>> {
    let count = non_empty(data)?;
    let sizes = apportion(count, shares)?;
    Ok(cut(data, &Vec::from_iter(0..count), &sizes))
}

/// A random `(train, test)` [`partition`], with `test_share` of the observations in the second.
///
/// ```
/// use sampling::{Generator, nalgebra::DMatrix, train_test_split};
///
/// let (x, y) = (DMatrix::<f32>::zeros(10, 2), vec!["dog"; 10]);
/// let ((x_train, _), (_, y_test)) = train_test_split(&(&x, &y), 0.3, &mut Generator::fixed())?;
/// assert_eq!((x_train.nrows(), y_test.len()), (7, 3));
/// # Ok::<(), sampling::Error>(())
/// ```
///
/// # Errors
/// If `data` is empty or its parts differ in length, or if either side would be empty.
pub fn train_test_split<D: Observations + ?Sized>(
    data: &D,
    test_share: f64,
    rng: &mut (impl Rng + ?Sized),
) -> Result<(D::Subset, D::Subset)> {
    let count = non_empty(data)?;
    let sizes = apportion(count, &[1.0 - test_share, test_share]).unwrap_or_default();
    if sizes.is_empty() || sizes.contains(&0) {
        let expected = format!("one that leaves some of the {count} observations on each side");
        return Err(Error::invalid("the test share", test_share, expected));
    }
    let order = permutation(count, rng);
    let (train, test) = order.split_at(sizes[0]);
    Ok((data.subset(train), data.subset(test)))
}

fn cut<D: Observations + ?Sized>(data: &D, mut order: &[usize], sizes: &[usize]) -> Vec<D::Subset> {
    let part = |&size| {
        let (part, rest) = order.split_at(size);
        order = rest;
        data.subset(part)
    };
    sizes.iter().map(part).collect()
}

/// Rounds each share down, then gives what is left to the largest remainders.
fn apportion(count: usize, shares: &[f64]) -> Result<Vec<usize>> {
    if let Some(share) = shares.iter().find(|share| !(0.0..=1.0).contains(*share)) {
        return Err(Error::invalid("a share", share, "a value from 0 to 1"));
    }
    let total = shares.iter().fold(0.0, |total, share| total + share);
    // Loose enough for shares that were rounded to `f32`.
    if (total - 1.0_f64).abs() > 1e-6 {
        return Err(Error::invalid("the sum of the shares", total, 1));
    }
    let exact: Vec<f64> = shares.iter().map(|s| s / total * count as f64).collect();
    let mut sizes: Vec<usize> = exact.iter().map(|&size| size as usize).collect();
    let mut claims: Vec<usize> = (0..shares.len()).collect();
    claims.sort_by(|&a, &b| exact[b].fract().total_cmp(&exact[a].fract()));
    let left_over = count.saturating_sub(sizes.iter().sum());
    for part in claims.into_iter().take(left_over) {
        sizes[part] += 1;
    }
    Ok(sizes)
}
