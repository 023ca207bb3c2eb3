//! The dense operations that the learners need, on faer.
//!
//! Each runs on one thread, because faer's parallel forms may round differently from one thread
//! count to the next.

use core_types::{Float, Matrix};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::linalg::{householder, matmul, triangular_solve};
use faer::{Accum, Conj, Mat, MatMut, MatRef, Par};

pub(super) type View<'a> = MatRef<'a, f64>;

/// Views consecutive runs of `height` values as the columns of a matrix.
pub(super) fn columns(values: &[f64], height: usize) -> View<'_> {
    MatRef::from_column_major_slice(values, height, values.len() / height)
}

pub(super) fn columns_mut(values: &mut [f64], height: usize) -> MatMut<'_, f64> {
    let width = values.len() / height;
    MatMut::from_column_major_slice_mut(values, height, width)
}

/// The values, column after column.
pub(super) fn flatten(a: View<'_>) -> Vec<f64> {
    a.col_iter().flat_map(|c| c.iter().copied()).collect()
}

pub(super) fn to_matrix<T: Float>(a: View<'_>) -> Matrix<T> {
    Matrix::from_fn(a.nrows(), a.ncols(), |i, j| T::cast(a[(i, j)]))
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `target += factor · a · b`
pub(super) fn add_product(target: MatMut<'_, f64>, factor: f64, a: View<'_>, b: View<'_>) {
    matmul::matmul(target, Accum::Add, a, b, factor, Par::Seq);
}

pub(super) fn product(a: View<'_>, b: View<'_>) -> Mat<f64> {
    let mut result = Mat::zeros(a.nrows(), b.ncols());
    add_product(result.as_mut(), 1.0, a, b);
    result
}

/// `target += a · aᵀ`, in the lower triangle only.
pub(super) fn add_gram(target: MatMut<'_, f64>, a: View<'_>) {
    use BlockStructure::{Rectangular, TriangularLower};
    triangular::matmul(
        target,
        TriangularLower,
        Accum::Add,
        a,
        Rectangular,
        a.transpose(),
        Rectangular,
        1.0,
        Par::Seq,
    );
}

/// The lower triangle of `a · aᵀ`.
pub(super) fn gram(a: View<'_>) -> Mat<f64> {
    let mut result = Mat::zeros(a.nrows(), a.nrows());
    add_gram(result.as_mut(), a);
    result
}

/// Copies the lower triangle to the upper.
pub(super) fn mirror(a: &mut Mat<f64>) {
    for j in 1..a.ncols() {
        for i in 0..j {
            a[(i, j)] = a[(j, i)];
        }
    }
}

/// The factor `L` of a positive definite matrix `L · Lᵀ`.
pub(super) struct Cholesky(Mat<f64>);

impl Cholesky {
    /// Factors a matrix given by its lower triangle, if it is positive definite.
    pub(super) fn new(mut a: Mat<f64>) -> Option<Self> {
        let scratch =
            llt::cholesky_in_place_scratch::<f64>(a.nrows(), Par::Seq, Default::default());
        llt::cholesky_in_place(
            a.as_mut(),
            Default::default(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        )
        .ok()?;
        Some(Self(a))
    }

    /// The least that is left of a diagonal entry once the columns before it are accounted for.
    pub(super) fn smallest_pivot(&self) -> f64 {
        let pivots = (0..self.0.nrows()).map(|i| self.0[(i, i)].powi(2));
        pivots.fold(f64::INFINITY, f64::min)
    }

    /// Replaces `b` by `(L · Lᵀ)⁻¹ · b`.
    pub(super) fn solve(&self, b: &mut Mat<f64>) {
        triangular_solve::solve_lower_triangular_in_place(self.0.as_ref(), b.as_mut(), Par::Seq);
        triangular_solve::solve_upper_triangular_in_place(self.0.transpose(), b.as_mut(), Par::Seq);
    }
}

/// Overwrites `a` with its QR decomposition: `R` on and above the diagonal, reflectors below.
/// Returns the reflectors' block factors.
pub(super) fn qr_in_place(a: MatMut<'_, f64>) -> Mat<f64> {
    let (height, width) = a.shape();
    let block = qr::recommended_block_size::<f64>(height, width);
    let mut factors = Mat::zeros(block, height.min(width));
    let scratch =
        qr::qr_in_place_scratch::<f64>(height, width, block, Par::Seq, Default::default());
    qr::qr_in_place(
        a,
        factors.as_mut(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    );
    factors
}

/// Orthonormal columns whose first `j` span the first `j` of `a`, which must not be wide. Where
/// `a` lacks the rank, other directions fill in.
pub(super) fn orthonormalise(mut a: Mat<f64>) -> Mat<f64> {
    let (height, width) = a.shape();
    let factors = qr_in_place(a.as_mut());
    let mut q = Mat::identity(height, width);
    let scratch = householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<f64>(
        height,
        factors.nrows(),
        width,
    );
    householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
        a.as_ref(),
        factors.as_ref(),
        Conj::No,
        q.as_mut(),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
    );
    q
}

/// Removes from the columns of `a` their parts along the orthonormal columns of `basis`.
pub(super) fn remove_span(a: MatMut<'_, f64>, basis: View<'_>) {
    let along = product(basis.transpose(), a.as_ref());
    add_product(a, -1.0, basis, along.as_ref());
}

/// Makes `vector` a unit vector orthogonal to the columns of `basis`; returns the length it had
/// outside their span.
pub(super) fn orthogonalise(vector: &mut [f64], basis: &[f64]) -> f64 {
    let size = vector.len();
    let mut length = 1.0;
    // The second pass removes the rounding of the first.
    for pass in 0..2 {
        remove_span(columns_mut(vector, size), columns(basis, size));
        let left = dot(vector, vector).sqrt();
        if left == 0.0 || (pass == 1 && left < 0.5) {
            return 0.0;
        }
        scale(vector, 1.0 / left);
        length *= left;
    }
    length
}

/// 1 or -1: the factor that makes the largest value positive. Of values equal but for rounding,
/// the first decides.
pub(super) fn leading_sign(values: &[f64]) -> f64 {
    let largest = values.iter().fold(0.0, |max, v| v.abs().max(max));
    let leader = values.iter().find(|v| v.abs() >= largest * (1.0 - 1e-9));
    leader.map_or(1.0, |v| v.signum())
}

pub(super) fn scale(values: &mut [f64], factor: f64) {
    for value in values {
        *value *= factor;
    }
}
