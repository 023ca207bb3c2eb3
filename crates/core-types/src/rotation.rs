//! Jacobi's rotations, which the linear models of two crates fall back on.

/// Convergence takes about ten. The limit only guards against a cycle in the last bit.
const MOST_SWEEPS: usize = 60;

/// Rotates pairs of rows until the first `width` values of every row are orthogonal to those of
/// every other. Rows are `stride` long, and the values past `width` are carried along.
///
/// Rotations never mix columns, so each column keeps the precision of its own scale, however much
/// larger the others are. Products of rows, as in `X·Xᵀ`, lose that. A row that holds nothing but
/// rounding becomes zero.
pub fn orthogonalise_rows(values: &mut [f64], stride: usize, width: usize) {
    let height = values.len() / stride;
    let tolerance = 4.0 * f64::EPSILON * (width.max(height) as f64).sqrt();
    let length = |column: usize| {
        values[column..]
            .iter()
            .step_by(stride)
            .fold(0.0, |sum: f64, v| sum.hypot(*v))
    };
    let rounding: Vec<f64> = (0..width)
        .map(|column| 4.0 * tolerance * length(column))
        .collect();
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for first in 0..height {
            let (upper, rest) = values[first * stride..].split_at_mut(stride);
            if upper
                .iter()
                .zip(&rounding)
                .all(|(value, limit)| value.abs() <= *limit)
            {
                upper[..width].fill(0.0);
                continue;
            }
            for lower in rest.chunks_exact_mut(stride) {
                settled &= !rotate(upper, lower, width, tolerance);
            }
        }
        if settled {
            return;
        }
    }
}

/// Makes two rows orthogonal, and says whether they were not.
fn rotate(upper: &mut [f64], lower: &mut [f64], width: usize, tolerance: f64) -> bool {
    let (mut dot, mut size, mut gap) = (0.0, 0.0, 0.0);
    for (a, b) in upper[..width].iter().zip(&*lower) {
        dot += a * b;
        size += (a * b).abs();
        gap += b * b - a * a;
    }
    let tangent = 2.0 * dot / (gap + gap.hypot(2.0 * dot).copysign(gap));
    // Against the terms and not the rows' lengths, so that tiny entries come out right too.
    if dot.abs() <= tolerance * size || !tangent.is_normal() {
        return false;
    }
    let cosine = tangent.hypot(1.0).recip();
    let sine = cosine * tangent;
    for (a, b) in upper.iter_mut().zip(lower) {
        (*a, *b) = (cosine * *a - sine * *b, sine * *a + cosine * *b);
    }
    true
}
