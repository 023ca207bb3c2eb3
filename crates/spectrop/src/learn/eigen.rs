//! The largest eigenvalues of a positive semi-definite matrix, and their vectors.

use core_types::{Result, eigen};
use faer::Mat;

use super::linalg::{self, Cholesky, View};

/// Below this size a full decomposition costs next to nothing.
const SMALL: usize = 96;

/// An eigenpair has converged when its residual is this share of the largest eigenvalue.
const TOLERANCE: f64 = 1e-14;

/// Eigenvalues in falling order, and a column for each.
pub(super) struct Eigen {
    pub(super) values: Vec<f64>,
    pub(super) vectors: Mat<f64>,
}

/// Given the leading eigenvalues (or lower bounds on them), how many are wanted. An answer beyond
/// their number asks for more.
pub(super) type Wanted<'a> = &'a dyn Fn(&[f64]) -> usize;

impl Eigen {
    /// Every eigenpair of a symmetric matrix given by its lower triangle.
    pub(super) fn full(a: View<'_>) -> Result<Self> {
        let (mut values, vectors) = eigen::symmetric(a)?;
        values.reverse();
        Ok(Self {
            values,
            vectors: vectors.reverse_cols().to_owned(),
        })
    }

    /// The leading eigenpairs of a matrix given by its lower triangle, with a trace near 1.
    pub(super) fn leading(mut a: Mat<f64>, wanted: Wanted<'_>) -> Result<Self> {
        if a.nrows() >= SMALL {
            linalg::mirror(&mut a);
            if let Some(found) = lanczos(a.as_ref(), wanted)?
                && found.misses_nothing(a.as_ref())
            {
                return Ok(found);
            }
        }
        let mut all = Self::full(a.as_ref())?;
        let count = wanted(&all.values).min(a.nrows());
        all.values.truncate(count);
        all.vectors.truncate(a.nrows(), count);
        Ok(all)
    }

    /// Lanczos can overlook copies of a repeated eigenvalue. It has not if what is left of `a`
    /// lies below the last value found, which a Cholesky factorisation proves cheaply.
    fn misses_nothing(&self, a: View<'_>) -> bool {
        let ceiling = self.values[self.values.len() - 1] + 100.0 * TOLERANCE * self.values[0];
        let mut margin = Mat::from_fn(a.nrows(), a.nrows(), |i, j| {
            if i == j {
                ceiling - a[(i, j)]
            } else {
                -a[(i, j)]
            }
        });
        let found = Mat::from_fn(a.nrows(), self.values.len(), |i, j| {
            self.vectors[(i, j)] * self.values[j].max(0.0).sqrt()
        });
        linalg::add_gram(margin.as_mut(), found.as_ref());
        Cholesky::new(margin).is_some()
    }
}

/// Lanczos iteration with full reorthogonalisation. Gives up once a full decomposition would be
/// the quicker way.
fn lanczos(a: View<'_>, wanted: Wanted<'_>) -> Result<Option<Eigen>> {
    let size = a.nrows();
    let (most_steps, most_wanted) = (size / 2, size / 6);
    let mut noise = Noise(0);
    let mut krylov = noise.direction(size, &[]);
    let (mut diagonal, mut off_diagonal) = (Vec::new(), Vec::new());
    let mut next_check = 24;
    for steps in 1..=most_steps {
        let last = &krylov[(steps - 1) * size..];
        let mut next = vec![0.0; size];
        let target = linalg::columns_mut(&mut next, size);
        linalg::add_product(target, 1.0, a.transpose(), linalg::columns(last, size));
        diagonal.push(linalg::dot(last, &next));
        let mut length = linalg::orthogonalise(&mut next, &krylov);
        if length <= f64::EPSILON / size as f64 {
            // The space so far is invariant: go on in the rest.
            (next, length) = (noise.direction(size, &krylov), 0.0);
        }

        if steps == next_check || steps == most_steps {
            next_check += (steps / 4).max(12);
            let mut tridiagonal = Mat::zeros(steps, steps);
            for (i, &value) in diagonal.iter().enumerate() {
                tridiagonal[(i, i)] = value;
            }
            for (i, &value) in off_diagonal.iter().enumerate() {
                tridiagonal[(i + 1, i)] = value;
            }
            let ritz = Eigen::full(tridiagonal.as_ref())?;
            let count = wanted(&ritz.values);
            let limit = TOLERANCE * ritz.values[0];
            let converged = |j| (length * ritz.vectors[(steps - 1, j)]).abs() <= limit;
            if count <= steps && (0..count).all(converged) {
                let krylov = linalg::columns(&krylov, size);
                return Ok(Some(Eigen {
                    values: ritz.values[..count].to_vec(),
                    vectors: linalg::product(krylov, ritz.vectors.subcols(0, count)),
                }));
            }
            if count > most_wanted && (count > steps + 1 || steps > most_wanted) {
                break;
            }
        }
        off_diagonal.push(length);
        krylov.extend(next);
    }
    Ok(None)
}

/// A fixed sequence with no pattern that data could share. The answer does not depend on it, so
/// there is no seed to set.
struct Noise(u64);

impl Noise {
    fn direction(&mut self, size: usize, avoiding: &[f64]) -> Vec<f64> {
        let draw = |_| {
            self.0 = self
                .0
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (self.0 >> 11) as f64 / (1_u64 << 53) as f64 - 0.5
        };
        let mut vector: Vec<f64> = (0..size).map(draw).collect();
        linalg::orthogonalise(&mut vector, avoiding);
        vector
    }
}
