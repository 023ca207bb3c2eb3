//! Class probabilities from the probabilities of contests between pairs of classes.

use core_types::{Matrix, Vector};
use tract_onnx::tract_hir::internal::*;

/// libsvm's bound on a contest's probability.
const LEAST: f64 = 1e-7;

/// Each `(i, j)` with `i < j`, in libsvm's order.
pub(super) fn pairs(classes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..classes).flat_map(move |i| (i + 1..classes).map(move |j| (i, j)))
}

/// The `p` that sums to 1 and minimises `Σ (r_ji p_i − r_ij p_j)²`, where `wins` holds `r_ij`, the
/// chance that `i` beats `j`, for each of the [`pairs`].
///
/// This solves the optimality conditions exactly. libsvm iterates towards them and stops early, so
/// its answers differ in the third decimal place.
pub(super) fn couple(classes: usize, wins: impl Iterator<Item = f64>) -> TractResult<Vec<f64>> {
    // The quadratic form, bordered by the constraint on the sum.
    let is_border = |i, j| (i == classes) != (j == classes);
    let mut system = Matrix::from_fn(classes + 1, classes + 1, |i, j| f64::from(is_border(i, j)));
    for ((i, j), win) in pairs(classes).zip(wins) {
        let win = win.clamp(LEAST, 1.0 - LEAST);
        let loss = 1.0 - win;
        system[(i, i)] += loss * loss;
        system[(j, j)] += win * win;
        system[(i, j)] = -win * loss;
        system[(j, i)] = -win * loss;
    }
    let total = Vector::from_fn(classes + 1, |i, _| f64::from(i == classes));
    let solution = system
        .lu()
        .solve(&total)
        .context("the pairs' probabilities are degenerate")?;
    Ok(solution.as_slice()[..classes].to_vec())
}
