//! Components far smaller than the first, which columns of very different scale give.
//!
//! An eigensolver errs by a share of the largest variance. Rotations take many times as long, but
//! err by a share of each column's own.

use core_types::rotation::orthogonalise_rows;
use faer::Mat;

use crate::learn::eigen::Eigen;
use crate::learn::linalg;

/// Below this share of the total, an eigensolver leaves a variance fewer than five digits.
const FAINT: f64 = 1e-9;

/// Whether a column is faint, given each one's sum of squares.
pub(super) fn has_faint_column(squares: &[f64]) -> bool {
    let total: f64 = squares.iter().sum();
    squares.iter().any(|&sum| sum > 0.0 && sum < FAINT * total)
}

/// Whether one of the first `rank` shares of the variance is faint.
pub(super) fn has_faint_share(shares: &[f64], rank: usize) -> bool {
    shares.iter().take(rank).any(|&share| share < FAINT)
}

/// Rows whose products sum to `scatter`, a lower triangle, by Cholesky's method with pivoting.
pub(super) fn factor(mut scatter: Mat<f64>) -> Vec<f64> {
    linalg::mirror(&mut scatter);
    let width = scatter.nrows();
    let mut left: Vec<f64> = (0..width).map(|j| scatter[(j, j)]).collect();
    let rounding = 8.0 * f64::EPSILON * width as f64;
    let mut rows: Vec<f64> = Vec::new();
    loop {
        let open = (0..width).filter(|&j| left[j] > rounding * scatter[(j, j)]);
        let Some(pivot) = open.max_by(|&a, &b| left[a].total_cmp(&left[b])) else {
            return rows;
        };
        let mut row = scatter.col_as_slice(pivot).to_vec();
        for earlier in rows.chunks_exact(width) {
            (row.iter_mut().zip(earlier)).for_each(|(v, other)| *v -= earlier[pivot] * other);
        }
        let root = left[pivot].sqrt();
        for (j, (value, left)) in row.iter_mut().zip(&mut left).enumerate() {
            // What remains of a column that is used up is rounding, and may dwarf a faint one.
            *value = if *left > rounding * scatter[(j, j)] {
                *value / root
            } else {
                0.0
            };
            *left -= *value * *value;
        }
        (row[pivot], left[pivot]) = (root, 0.0);
        rows.extend(row);
    }
}

/// The leading `count` eigenpairs of the products of `rows`, with values as shares of `trace`.
pub(super) fn leading(mut rows: Vec<f64>, width: usize, count: usize, trace: f64) -> Eigen {
    orthogonalise_rows(&mut rows, width, width);
    let squared = rows
        .chunks_exact(width)
        .map(|row| (linalg::dot(row, row), row));
    let mut found: Vec<_> = squared.filter(|(square, _)| square.is_normal()).collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.truncate(count);
    let unit = |i, j: usize| {
        found
            .get(j)
            .map(|(square, row): &(f64, &[f64])| row[i] / square.sqrt())
    };
    // This only fills in directions without variance: it would blur the tiny entries of the rest.
    let filled =
        linalg::orthonormalise(Mat::from_fn(width, count, |i, j| unit(i, j).unwrap_or(0.0)));
    Eigen {
        values: (0..count)
            .map(|j| found.get(j).map_or(0.0, |(square, _)| square / trace))
            .collect(),
        vectors: Mat::from_fn(width, count, |i, j| unit(i, j).unwrap_or(filled[(i, j)])),
    }
}
