//! Symmetric matrices in faer, on one thread so that no result depends on the thread count.

use core_types::{Result, eigen};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Mat, MatRef, Par};

/// A pivot or eigenvalue of a matrix with a unit diagonal counts as zero below this.
const NEGLIGIBLE: f64 = 1e-12;

pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(out.as_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
    out
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Solves a positive semi-definite system, leaving out the directions in which it is singular.
/// Reads the lower triangle.
pub(crate) fn solve(matrix: MatRef<'_, f64>, right: &[f64]) -> Result<Vec<f64>> {
    let size = right.len();
    // With a unit diagonal, the test for singularity does not depend on the columns' units.
    let scales: Vec<f64> = (0..size)
        .map(|i| matrix[(i, i)])
        .map(|d| if d.is_normal() { d.sqrt().recip() } else { 0.0 })
        .collect();
    let balanced = || {
        Mat::from_fn(size, size, |i, j| match i == j {
            true => 1.0,
            false => matrix[(i.max(j), i.min(j))] * scales[i] * scales[j],
        })
    };
    let right = Mat::from_fn(size, 1, |i, _| right[i] * scales[i]);
    let solution = if let Some(solution) = solve_definite(balanced(), right.clone()) {
        solution
    } else {
        let (values, vectors) = eigen::symmetric(balanced().as_ref())?;
        let floor = NEGLIGIBLE * values[size - 1];
        let mut along = product(vectors.transpose(), right.as_ref());
        for (i, &value) in values.iter().enumerate() {
            along[(i, 0)] *= if value > floor { value.recip() } else { 0.0 };
        }
        product(vectors.as_ref(), along.as_ref())
    };
    Ok((0..size).map(|i| solution[(i, 0)] * scales[i]).collect())
}

/// Solves for each column of `right`; `None` unless the matrix is clearly positive definite.
/// Reads the lower triangle.
pub(crate) fn solve_definite(matrix: Mat<f64>, mut right: Mat<f64>) -> Option<Mat<f64>> {
    let lower = cholesky(matrix)?;
    solve_lower_triangular_in_place(lower.as_ref(), right.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(lower.transpose(), right.as_mut(), Par::Seq);
    Some(right)
}

fn cholesky(mut matrix: Mat<f64>) -> Option<Mat<f64>> {
    let size = matrix.nrows();
    let scratch = cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default());
    cholesky_in_place(
        matrix.as_mut(),
        Default::default(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .ok()?;
    (0..size)
        .all(|i| matrix[(i, i)].powi(2) > NEGLIGIBLE)
        .then_some(matrix)
}
