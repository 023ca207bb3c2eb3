//! Non-negative least squares by Lawson and Hanson's active-set method.

use core_types::{Error, Result};
use faer::Mat;

use crate::learn::linalg::{self, View, dot};

/// A column is worth freeing if it has more than this share of the target's length left to fit.
const WORTHWHILE: f64 = 1e-13;

/// A column of unit length with less than this outside the free columns depends on them.
const DEPENDENT: f64 = 1e-10;

/// The `x ≥ 0` that minimises `|a·x − b|`, for one column of `b` after another.
pub(super) fn solve(a: View<'_>, b: View<'_>) -> Result<Vec<f64>> {
    let length = |column: faer::ColRef<'_, f64>| column.norm_l2().max(f64::MIN_POSITIVE);
    let lengths: Vec<f64> = a.col_iter().map(length).collect();
    let unit = Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)] / lengths[j]);
    let mut solutions = Vec::new();
    for target in b.col_iter() {
        let solution = solve_one(&unit, &linalg::flatten(target.as_mat()))?;
        solutions.extend(solution.iter().zip(&lengths).map(|(x, length)| x / length));
    }
    Ok(solutions)
}

fn solve_one(a: &Mat<f64>, b: &[f64]) -> Result<Vec<f64>> {
    let threshold = WORTHWHILE * dot(b, b).sqrt();
    let mut x = vec![0.0; a.ncols()];
    let mut free = Free::default();
    for _ in 0..10 * a.ncols() + 10 {
        let mut residual = b.to_vec();
        let fitted = linalg::columns(&x, a.ncols());
        linalg::add_product(
            linalg::columns_mut(&mut residual, b.len()),
            -1.0,
            a.as_ref(),
            fitted,
        );
        let gains = linalg::product(a.transpose(), linalg::columns(&residual, b.len()));
        let gains = gains.col_as_slice(0);
        let mut candidates: Vec<usize> = (0..a.ncols())
            .filter(|&j| x[j] == 0.0 && gains[j] > threshold)
            .collect();
        candidates.sort_by(|&i, &j| gains[j].total_cmp(&gains[i]));
        if !candidates
            .into_iter()
            .any(|j| free.push_if_it_helps(a, j, b))
        {
            return Ok(x);
        }
        // Head for the unconstrained solution, fixing at 0 each coefficient that gets there first.
        loop {
            let goal = free.solve(b);
            let blocked = free
                .columns
                .iter()
                .zip(&goal)
                .filter(|(_, goal)| **goal <= 0.0);
            let reach = blocked.map(|(&j, goal)| (x[j] / (x[j] - goal).max(f64::MIN_POSITIVE), j));
            let stop = reach.min_by(|a, b| a.0.total_cmp(&b.0));
            for (&j, goal) in free.columns.iter().zip(&goal) {
                x[j] = stop.map_or(*goal, |(share, _)| (x[j] + share * (goal - x[j])).max(0.0));
            }
            let Some((_, blocker)) = stop else { break };
            x[blocker] = 0.0;
            free.remove(a, blocker);
        }
    }
    Err(Error::Numerical(
        "non-negative least squares did not converge".into(),
    ))
}

/// The columns whose coefficients are free, and their QR decomposition.
#[derive(Default)]
struct Free {
    columns: Vec<usize>,
    /// Column after column.
    q: Vec<f64>,
    /// Each column down to the diagonal.
    r: Vec<Vec<f64>>,
}

impl Free {
    /// Frees column `j`, unless it depends on the others or would get a coefficient of 0 or less.
    fn push_if_it_helps(&mut self, a: &Mat<f64>, j: usize, b: &[f64]) -> bool {
        let before = self.columns.len();
        let outside = self.push(a, j);
        let helps = outside > DEPENDENT && dot(&self.q[before * b.len()..], b) > 0.0;
        if !helps {
            self.truncate(before, b.len());
        }
        helps
    }

    /// Returns the length of column `j` outside the others.
    fn push(&mut self, a: &Mat<f64>, j: usize) -> f64 {
        let mut column = a.col_as_slice(j).to_vec();
        let mut along: Vec<f64> = self
            .q
            .chunks_exact(a.nrows())
            .map(|q| dot(q, &column))
            .collect();
        let outside = linalg::orthogonalise(&mut column, &self.q);
        along.push(outside);
        self.columns.push(j);
        self.q.extend(column);
        self.r.push(along);
        outside
    }

    fn remove(&mut self, a: &Mat<f64>, j: usize) {
        let place = self
            .columns
            .iter()
            .take_while(|&&column| column != j)
            .count();
        let later = self.columns.split_off(place + 1);
        self.truncate(place, a.nrows());
        for column in later {
            self.push(a, column);
        }
    }

    fn truncate(&mut self, count: usize, height: usize) {
        self.columns.truncate(count);
        self.q.truncate(count * height);
        self.r.truncate(count);
    }

    /// The least-squares coefficients of the free columns.
    fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = self.q.chunks_exact(b.len()).map(|q| dot(q, b)).collect();
        for (j, column) in self.r.iter().enumerate().rev() {
            x[j] /= column[j];
            let solved = x[j];
            for (x, above) in x[..j].iter_mut().zip(column) {
                *x -= above * solved;
            }
        }
        x
    }
}
