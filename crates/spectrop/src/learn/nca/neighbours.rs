//! NCA's objective and its gradient, in the projected space.

use std::ops::Range;

use faer::Mat;
use rayon::prelude::*;

use crate::learn::linalg::{self, View};

/// The rows are shared out in this many parts, whatever the number of threads.
const PARTS: usize = 8;

/// The rows whose neighbours are weighed at a time.
const PICKERS: usize = 32;

/// A neighbour this far below the nearest in log-probability counts for nothing.
const OUT_OF_REACH: f64 = -36.0;

/// The mean chance that a point picks a neighbour of its own class, and its gradient with respect
/// to the points, which are the columns of `points`.
pub(super) fn agreement(points: View<'_>, classes: &[usize]) -> (f64, Mat<f64>) {
    let count = classes.len();
    let norms: Vec<f64> = points
        .col_iter()
        .map(|point| point.squared_norm_l2())
        .collect();
    let part = |part: usize| part * count / PARTS..(part + 1) * count / PARTS;
    let parts: Vec<(f64, Mat<f64>)> = (0..PARTS)
        .into_par_iter()
        .map(|index| partial_sums(points, &norms, classes, part(index)))
        .collect();
    let total: f64 = parts.iter().map(|(sum, _)| sum).sum();
    let gradient = Mat::from_fn(points.nrows(), count, |i, j| {
        parts.iter().map(|(_, half)| half[(i, j)]).sum::<f64>() * 2.0 / count as f64
    });
    (total / count as f64, gradient)
}

/// The chances of the points in `range` summed, and half the gradient of that sum.
///
/// With `w(i, j)` the derivative of point `i`'s chance by its squared distance to `j`, the half
/// gradient at `j` is `Σᵢ (w(i, j) + w(j, i)) · (xⱼ − xᵢ)`, and `Σⱼ w(i, j)` is 0.
fn partial_sums(
    points: View<'_>,
    norms: &[f64],
    classes: &[usize],
    range: Range<usize>,
) -> (f64, Mat<f64>) {
    let count = classes.len();
    let mut gradient = Mat::zeros(points.nrows(), count);
    let (mut total, mut received) = (0.0, vec![0.0; count]);
    let mut buffer = vec![0.0; PICKERS * count];
    for first in range.clone().step_by(PICKERS) {
        let pickers = points.subcols(first, PICKERS.min(range.end - first));
        let block = &mut buffer[..pickers.ncols() * count];
        // Minus the squared distance, but for the picker's own norm, which the softmax cancels.
        for (logit, norm) in block.iter_mut().zip(norms.iter().cycle()) {
            *logit = -norm;
        }
        linalg::add_product(
            linalg::columns_mut(block, count),
            2.0,
            points.transpose(),
            pickers,
        );
        for (picker, weights) in (first..).zip(block.chunks_exact_mut(count)) {
            total += weigh(weights, picker, classes);
            for (sum, weight) in received.iter_mut().zip(&*weights) {
                *sum += weight;
            }
        }
        let weights = linalg::columns(block, count);
        let own = gradient.as_mut().subcols_mut(first, pickers.ncols());
        linalg::add_product(own, -1.0, points, weights);
        linalg::add_product(gradient.as_mut(), -1.0, pickers, weights.transpose());
    }
    for (j, received) in received.iter().enumerate() {
        for (slope, value) in gradient
            .col_as_slice_mut(j)
            .iter_mut()
            .zip(points.col(j).iter())
        {
            *slope += received * value;
        }
    }
    (total, gradient)
}

/// Turns one picker's logits into its weights, and returns its chance of picking its own class.
fn weigh(logits: &mut [f64], picker: usize, classes: &[usize]) -> f64 {
    logits[picker] = f64::NEG_INFINITY;
    let nearest = logits
        .iter()
        .fold(f64::NEG_INFINITY, |max, &logit| logit.max(max));
    let is_kin = |class: usize| f64::from(u8::from(class == classes[picker]));
    let (mut all, mut kin) = (0.0, 0.0);
    for (logit, &class) in logits.iter_mut().zip(classes) {
        let gap = *logit - nearest;
        // After a product, the C library's `exp` is many times slower on some processors.
        *logit = if gap > OUT_OF_REACH {
            libm::exp(gap)
        } else {
            0.0
        };
        all += *logit;
        kin += *logit * is_kin(class);
    }
    let (chance, normaliser) = (kin / all, 1.0 / all);
    for (weight, &class) in logits.iter_mut().zip(classes) {
        *weight *= normaliser * (chance - is_kin(class));
    }
    chance
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_equals_finite_differences() {
        let points = Mat::from_fn(3, 300, |i, j| 2.0 * ((i * 300 + j * j) as f64).sin());
        let classes: Vec<usize> = (0..300).map(|j| j % 3).collect();
        let (_, gradient) = agreement(points.as_ref(), &classes);
        for at in [(0, 0), (1, 35), (2, 299)] {
            let moved = |step: f64| {
                let mut points = points.clone();
                points[at] += step;
                agreement(points.as_ref(), &classes).0
            };
            let slope = (moved(1e-5) - moved(-1e-5)) / 2e-5;
            assert!((slope - gradient[at]).abs() < 1e-5 * slope.abs(), "{at:?}");
        }
    }
}
