//! Tests that need several crates at once.

mod every_estimator;
mod scales;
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

/// The same rows, with columns from a millionth to a billion times their size.
fn in_mixed_units(x: &Matrix<f64>) -> Matrix<f64> {
    x.map_with_location(|_, column, value| value * [1.0, 1e9, 1e-6, 1e3, 1.0][column % 5])
}

fn labels(x: &dyn AsMatrix<f64>) -> Vec<u8> {
    (0..x.to_rows().len()).map(|row| (row % 3) as u8).collect()
}
mod recordings_in_a_handler;
