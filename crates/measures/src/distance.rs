//! Distances between vectors.

use core_types::{MatrixView, check};

use crate::sums::Pair;
use crate::{AsMatrix, Float, Result, input};

/// Below this, the terms of a sum of squares may have lost digits to underflow.
const LEAST_EXACT_SQUARE: f64 = f64::MIN_POSITIVE / f64::EPSILON;

/// The Manhattan distance, `Σ |aᵢ − bᵢ|`.
///
/// # Errors
/// If the vectors are empty, differ in length or are not finite, or the result overflows.
#[doc(alias = "manhattan")]
pub fn l1_distance<T: Float>(a: &[T], b: &[T]) -> Result<f64> {
    Pair::of_vectors(a, b)?.sum(|a, b| (a - b).abs())
}

/// The Euclidean distance, `√Σ (aᵢ − bᵢ)²`, also where the squares would overflow or vanish.
///
/// ```
/// assert_eq!(measures::l2_distance(&[0.0, 3.0], &[4.0, 0.0])?, 5.0);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`l1_distance`].
#[doc(alias = "euclidean")]
pub fn l2_distance<T: Float>(a: &[T], b: &[T]) -> Result<f64> {
    let pair = Pair::of_vectors(a, b)?;
    let squares = pair.unchecked_sum(|a, b| (a - b) * (a - b));
    if is_exact(squares) {
        return Ok(squares.sqrt());
    }
    pair.check_finite()?;
    let gaps = a.iter().zip(b).map(|(a, b)| a.as_f64() - b.as_f64());
    input::no_overflow(p_norm(gaps, 2.0))
}

/// The squared Euclidean distance, `Σ (aᵢ − bᵢ)²`.
///
/// # Errors
/// As [`l1_distance`].
pub fn squared_l2_distance<T: Float>(a: &[T], b: &[T]) -> Result<f64> {
    Pair::of_vectors(a, b)?.squared_distance()
}

/// The cosine of the angle between two vectors, or `None` if either is all zeros.
///
/// # Errors
/// If the vectors are empty, differ in length or are not finite.
pub fn cosine_similarity<T: Float>(a: &[T], b: &[T]) -> Result<Option<f64>> {
    let pair = Pair::of_vectors(a, b)?;
    let plain = cosine(pair, |a| a, |b| b);
    if plain.is_some() {
        return Ok(plain);
    }
    pair.check_finite()?;
    let (largest_a, largest_b) = (pair.largest(|a, _| a), pair.largest(|_, b| b));
    Ok(cosine(pair, |a| a / largest_a, |b| b / largest_b))
}

/// 1 − [`cosine_similarity`]: 0 for the same direction and 2 for the opposite one.
///
/// # Errors
/// As [`cosine_similarity`].
pub fn cosine_distance<T: Float>(a: &[T], b: &[T]) -> Result<Option<f64>> {
    Ok(cosine_similarity(a, b)?.map(|similarity| 1.0 - similarity))
}

/// The Euclidean distance from each row of `a` to the same row of `b`.
///
/// ```
/// use measures::{row_distances, rows};
///
/// let (a, b) = ([0.0, 0.0, 1.0, 1.0], [3.0, 4.0, 1.0, 1.0]);
/// assert_eq!(row_distances(&rows(&a, 2)?, &rows(&b, 2)?)?, [5.0, 0.0]);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the matrices are empty, differ in shape or are not finite, or a distance overflows.
#[doc(alias = "row_euclidean_distance")]
pub fn row_distances<T: Float>(a: &dyn AsMatrix<T>, b: &dyn AsMatrix<T>) -> Result<Vec<f64>> {
    let a = &a.dense()?;
    let mut distances = vec![0.0; a.as_matrix().nrows()];
    row_distances_into(a, b, &mut distances)?;
    Ok(distances)
}

/// [`row_distances`] that writes to `distances` and allocates nothing.
///
/// # Errors
/// As [`row_distances`], and if `distances` does not have one place a row.
pub fn row_distances_into<T: Float>(
    a: &dyn AsMatrix<T>,
    b: &dyn AsMatrix<T>,
    distances: &mut [f64],
) -> Result<()> {
    let a = &a.dense()?;
    let b = &b.dense()?;
    let (a, b) = (a.as_matrix(), b.as_matrix());
    input::matching(("the first matrix", a), ("the second matrix", b))?;
    check::count("places for distances", a.nrows(), distances.len())?;
    sum_squared_gaps(a, b, distances);
    for (row, distance) in distances.iter_mut().enumerate() {
        *distance = if is_exact(*distance) {
            distance.sqrt()
        } else {
            let gap = |column| a[(row, column)].as_f64() - b[(row, column)].as_f64();
            input::no_overflow(p_norm((0..a.ncols()).map(gap), 2.0))?
        };
    }
    Ok(())
}

/// Takes a few rows at a time, which stay in the cache whichever way the matrices are stored.
fn sum_squared_gaps<T: Float>(a: MatrixView<'_, T>, b: MatrixView<'_, T>, sums: &mut [f64]) {
    const ROWS: usize = 16;
    sums.fill(0.0);
    for (block, sums) in sums.chunks_mut(ROWS).enumerate() {
        for column in 0..a.ncols() {
            for (row, sum) in (block * ROWS..).zip(sums.iter_mut()) {
                *sum += (a[(row, column)].as_f64() - b[(row, column)].as_f64()).powi(2);
            }
        }
    }
}

fn cosine<T: Float>(
    pair: Pair<'_, T>,
    scale_a: impl Fn(f64) -> f64,
    scale_b: impl Fn(f64) -> f64,
) -> Option<f64> {
    let squares_a = pair.unchecked_sum(|a, _| scale_a(a) * scale_a(a));
    let squares_b = pair.unchecked_sum(|_, b| scale_b(b) * scale_b(b));
    let dot = pair.unchecked_sum(|a, b| scale_a(a) * scale_b(b));
    // One root of the product makes a vector's similarity to itself exactly 1.
    let product = squares_a * squares_b;
    [squares_a, squares_b, product]
        .into_iter()
        .all(is_exact)
        .then(|| (dot / product.sqrt()).clamp(-1.0, 1.0))
}

fn is_exact(squares: f64) -> bool {
    (LEAST_EXACT_SQUARE..f64::INFINITY).contains(&squares)
}

/// The `p`-norm, with the values scaled by the largest so that their powers stay in range.
pub(crate) fn p_norm(values: impl Iterator<Item = f64> + Clone, p: f64) -> f64 {
    let sizes = values.map(f64::abs);
    if p == 1.0 {
        return sizes.sum();
    }
    let largest = sizes.clone().fold(0.0, f64::max);
    if largest == 0.0 {
        return 0.0;
    }
    let powers: f64 = sizes.map(|size| (size / largest).powf(p)).sum();
    largest * powers.powf(p.recip())
}
