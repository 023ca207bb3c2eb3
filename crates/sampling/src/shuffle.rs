use crate::{Observations, Result, Rng, draw};

/// Puts `items` in a uniformly random order, in place.
pub fn shuffle<T>(items: &mut [T], rng: &mut (impl Rng + ?Sized)) {
    for last in (1..items.len()).rev() {
        items.swap(last, draw::below(last + 1, rng));
    }
}

/// The numbers `0..count` in a uniformly random order.
pub fn permutation(count: usize, rng: &mut (impl Rng + ?Sized)) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    shuffle(&mut order, rng);
    order
}

/// A copy of `data` in random order. The parts of a tuple get the same order.
///
/// ```
/// use sampling::{Columns, Generator, nalgebra::{self, dmatrix}, shuffled};
///
/// let (a, b) = (dmatrix![1, 2, 3; 10, 20, 30], dmatrix![100, 200, 300]);
/// let (a, b) = shuffled(&(Columns(&a), Columns(&b)), &mut Generator::fixed())?;
/// assert_eq!(a.row(0) * 100, b);
/// # Ok::<(), sampling::Error>(())
/// ```
///
/// # Errors
/// If the parts of a tuple differ in length.
pub fn shuffled<D: Observations + ?Sized>(
    data: &D,
    rng: &mut (impl Rng + ?Sized),
) -> Result<D::Subset> {
    Ok(data.subset(&permutation(data.observations()?, rng)))
}
