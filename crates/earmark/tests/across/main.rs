//! Tests that need several crates at once.

mod every_estimator;
mod together;

use earmark::prelude::*;

/// Three clouds of rows. Row `i` belongs to cloud `i % 3`.
fn clouds(height: usize, width: usize, seed: u64) -> Matrix<f64> {
    let mut rng = Generator::new(seed);
    let centre = |row: usize, column: usize| if row % 3 == column % 3 { 8.0 } else { 0.0 };
    Matrix::from_fn(height, width, |row, column| {
        centre(row, column) + rng.normal()
    })
}

fn labels(x: &dyn AsMatrix<f64>) -> Vec<u8> {
    (0..x.as_matrix().nrows())
        .map(|row| (row % 3) as u8)
        .collect()
}
