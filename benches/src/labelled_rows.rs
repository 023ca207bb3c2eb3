//! White noise around class means. `peers/projections.py` makes the same values.
//!
//! Beyond the classes' few directions the spectrum is flat, which is the hardest case for an
//! iterative eigensolver.

use crate::noise::uniform;

/// The rows of the main case.
pub const ROWS: usize = 20_000;
/// The bins of a spectrum of 2048 samples.
pub const COLUMNS: usize = 1025;
/// The classes, which take turns.
pub const CLASSES: usize = 10;
/// The components that PCA keeps.
pub const COMPONENTS: usize = 16;

/// The values, row after row, and the class of each row.
pub fn generate(rows: usize, columns: usize) -> (Vec<f64>, Vec<usize>) {
    let means = CLASSES * columns;
    let value = |index| uniform(means + index) + 0.2 * uniform(index % means);
    let labels = (0..rows).map(|row| row % CLASSES);
    ((0..rows * columns).map(value).collect(), labels.collect())
}
