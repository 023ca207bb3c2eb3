//! White noise around class means. `peers/projections.py` makes the same values.
//!
//! Beyond the classes' few directions the spectrum is flat, which is the hardest case for an
//! iterative eigensolver.

/// The rows of the main case.
pub const ROWS: usize = 20_000;
/// The bins of a spectrum of 2048 samples.
pub const COLUMNS: usize = 1025;
/// The classes, which take turns.
pub const CLASSES: usize = 10;
/// The components that PCA keeps.
pub const COMPONENTS: usize = 16;

/// SplitMix64 of `index`, as a value from 0 to 1.
fn uniform(index: usize) -> f64 {
    let mut bits = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}

/// The values, row after row, and the class of each row.
pub fn generate(rows: usize, columns: usize) -> (Vec<f64>, Vec<usize>) {
    let means = CLASSES * columns;
    let value = |index| uniform(means + index) + 0.2 * uniform(index % means);
    let labels = (0..rows).map(|row| row % CLASSES);
    ((0..rows * columns).map(value).collect(), labels.collect())
}
