//! A least-squares problem reduced to no more rows than it has columns.

use core_types::rotation::orthogonalise_rows;
use core_types::{Error, Result};
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::{svd, triangular_solve};
use faer::{Mat, Par};

use crate::learn::input::{self, Rows};
use crate::learn::linalg::{self, View};

/// A column that has less than this share of its length outside the columns before it calls for
/// the slower, rank-revealing solver.
const NEARLY_DEPENDENT: f64 = 1e-4;

/// The `R` of a QR decomposition of the weighted and centred `[inputs | targets]`.
pub(super) struct Reduced {
    triangle: Mat<f64>,
    /// Zeros if the rows are not centred.
    means: Vec<f64>,
    weight: f64,
    width: usize,
}

impl Reduced {
    pub(super) fn of(
        rows: &dyn Rows,
        targets: &dyn Rows,
        weights: Option<&[f64]>,
        centre: bool,
    ) -> Result<Self> {
        let (width, both) = (rows.width(), rows.width() + targets.width());
        let mut reduced = Self {
            triangle: Mat::zeros(0, both),
            means: vec![0.0; both],
            weight: 0.0,
            width,
        };
        // Each round factors the triangle again, so it should bring several times as many rows.
        let round = (4 * both).max(1024);
        for first in (0..rows.height()).step_by(round) {
            let range = first..rows.height().min(first + round);
            let above = reduced.triangle.nrows();
            let mut stack = std::mem::replace(&mut reduced.triangle, Mat::new());
            stack.resize_with(above + range.len(), both, |_, _| 0.0);
            for (source, column) in [(rows, 0), (targets, width)] {
                input::for_each_block(source, range.clone(), |start, block| {
                    let block = linalg::columns(block, source.width()).transpose();
                    let mut place = stack.as_mut().submatrix_mut(
                        above + start - first,
                        column,
                        block.nrows(),
                        block.ncols(),
                    );
                    place.copy_from(block);
                })?;
            }
            let weights: Vec<f64> = range
                .map(|row| weights.map_or(1.0, |weights| weights[row]))
                .collect();
            reduced.weigh(&mut stack, &weights, centre);
            linalg::qr_in_place(stack.as_mut());
            let upper = |i, j| if i <= j { stack[(i, j)] } else { 0.0 };
            reduced.triangle = Mat::from_fn(stack.nrows().min(both), both, upper);
        }
        Ok(reduced)
    }

    /// Replaces the last rows of `stack` by rows whose products sum to their weighted scatter: by
    /// Welford's update, if they are to be centred.
    fn weigh(&mut self, stack: &mut Mat<f64>, weights: &[f64], centre: bool) {
        let mut steps = Vec::with_capacity(weights.len());
        for &weight in weights {
            let before = self.weight;
            self.weight += weight;
            let share = if centre && weight > 0.0 {
                weight / self.weight
            } else {
                0.0
            };
            steps.push((share, if centre { before * share } else { weight }.sqrt()));
        }
        let above = stack.nrows() - weights.len();
        for (j, mean) in self.means.iter_mut().enumerate() {
            for (value, (share, factor)) in
                stack.col_as_slice_mut(j)[above..].iter_mut().zip(&steps)
            {
                let deviation = *value - *mean;
                *mean += share * deviation;
                *value = factor * deviation;
            }
        }
    }

    pub(super) fn inputs(&self) -> View<'_> {
        self.leading_rows().split_at_col(self.width).0
    }

    pub(super) fn targets(&self) -> View<'_> {
        self.leading_rows().split_at_col(self.width).1
    }

    /// Rows below these hold only what no coefficients can explain.
    fn leading_rows(&self) -> View<'_> {
        self.triangle
            .subrows(0, self.triangle.nrows().min(self.width))
    }

    /// Those of the inputs, and those of the targets.
    pub(super) fn means(&self) -> (&[f64], &[f64]) {
        self.means.split_at(self.width)
    }

    /// The least-squares coefficients of least norm, one column a target.
    pub(super) fn least_squares(&self, precision: f64) -> Result<Mat<f64>> {
        let inputs = self.inputs();
        let stands_apart = |j| inputs[(j, j)].abs() > NEARLY_DEPENDENT * inputs.col(j).norm_l2();
        if inputs.nrows() == self.width && (0..self.width).all(stands_apart) {
            let mut solution = self.targets().to_owned();
            triangular_solve::solve_upper_triangular_in_place(inputs, solution.as_mut(), Par::Seq);
            return Ok(solution);
        }

        // Columns of one length, so that the rank does not depend on their units. Rounding came
        // before centring, so it is the uncentred length that counts.
        let length = |j| match inputs.col(j).norm_l2() {
            0.0 => 1.0,
            centred => centred.hypot(self.means[j] * self.weight.sqrt()),
        };
        let lengths: Vec<f64> = (0..self.width).map(length).collect();
        let scaled = Mat::from_fn(inputs.nrows(), self.width, |i, j| {
            inputs[(i, j)] / lengths[j]
        });
        let (left, values, right) = thin_svd(scaled.as_ref())?;
        let cutoff = (2.0 * precision).max(64.0 * f64::EPSILON * (self.width as f64).sqrt());
        let rank = values.iter().take_while(|&&value| value > cutoff).count();
        let along = linalg::product(left.subcols(0, rank).transpose(), self.targets());
        let inverse = Mat::from_fn(self.width, rank, |i, j| {
            right[(i, j)] / (values[j] * lengths[i])
        });
        let solution = linalg::product(inverse.as_ref(), along.as_ref());
        if rank == 0 || rank == self.width {
            return Ok(solution);
        }
        // The shortest solution in the original units is this one's part in the span of the rows.
        let row_span = Mat::from_fn(self.width, rank, |i, j| right[(i, j)] * lengths[i]);
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let row_span = if lengths.iter().any(|&length| longest > 1e4 * length) {
            // Reflections would blur the short columns' share with the long ones' rounding.
            let mut vectors = linalg::flatten(row_span.as_ref());
            orthogonalise_rows(&mut vectors, self.width, self.width);
            for vector in vectors.chunks_exact_mut(self.width) {
                let length = linalg::dot(vector, vector).sqrt();
                linalg::scale(vector, length.max(f64::MIN_POSITIVE).recip());
            }
            linalg::columns(&vectors, self.width).to_owned()
        } else {
            linalg::orthonormalise(row_span)
        };
        let within = linalg::product(row_span.transpose(), solution.as_ref());
        Ok(linalg::product(row_span.as_ref(), within.as_ref()))
    }
}

fn thin_svd(a: View<'_>) -> Result<(Mat<f64>, Vec<f64>, Mat<f64>)> {
    let (height, width) = a.shape();
    let size = height.min(width);
    let (mut left, mut right) = (Mat::zeros(height, size), Mat::zeros(width, size));
    let (mut values, thin) = (Diag::zeros(size), svd::ComputeSvdVectors::Thin);
    let scratch = svd::svd_scratch::<f64>(height, width, thin, thin, Par::Seq, Default::default());
    svd::svd(
        a,
        values.as_mut(),
        Some(left.as_mut()),
        Some(right.as_mut()),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|_| Error::Numerical("the singular value decomposition did not converge".into()))?;
    Ok((
        left,
        values.column_vector().iter().copied().collect(),
        right,
    ))
}
