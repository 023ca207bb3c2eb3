//! Reads rows of either precision and any layout as `f64`, so that the numerics are compiled once.

use core_types::{Error, Float, Label, MatrixView, Result};

/// Rows handled at a time: enough for a matrix product to run at full speed, few enough to stay
/// in cache.
pub(super) const BLOCK: usize = 256;

/// Sums of squares of values up to this size cannot overflow.
const LARGEST: f64 = 1e100;

/// A table that can be read a block of rows at a time.
pub(super) trait Rows: Sync {
    fn height(&self) -> usize;

    fn width(&self) -> usize;

    /// Fills `block` with whole rows, the first of which is row `start`.
    ///
    /// Fails on a value that is not finite or is too large to square.
    fn read(&self, start: usize, block: &mut [f64]) -> Result<()>;
}

impl<T: Float> Rows for MatrixView<'_, T> {
    fn height(&self) -> usize {
        self.nrows()
    }

    fn width(&self) -> usize {
        self.ncols()
    }

    fn read(&self, start: usize, block: &mut [f64]) -> Result<()> {
        let width = self.ncols();
        let (row_stride, column_stride) = self.strides();
        // Column-major input is crossed in narrow strips, so that each cache line is fetched once.
        let strip = if column_stride <= row_stride {
            width
        } else {
            8
        };
        for first in (0..width).step_by(strip) {
            let end = width.min(first + strip);
            for (row, values) in block.chunks_exact_mut(width).enumerate() {
                for (column, value) in (first..end).zip(&mut values[first..end]) {
                    *value = self[(start + row, column)].as_f64();
                }
            }
        }
        check_block(start, block, width)
    }
}

fn check_block(start: usize, block: &[f64], width: usize) -> Result<()> {
    let usable = |value: f64| value.abs() <= LARGEST;
    // A fold has no early exit, so it vectorises.
    if block.iter().fold(true, |all, &value| all & usable(value)) {
        return Ok(());
    }
    let at = block.iter().take_while(|&&value| usable(value)).count();
    let (what, row, column, value) = ("the input", start + at / width, at % width, block[at]);
    if value.is_finite() {
        let found = format!("{value:e} at row {row}, column {column}");
        return Err(Error::invalid("a value", found, "a size of at most 1e100"));
    }
    Err(Error::NotFinite {
        what,
        row,
        column,
        value,
    })
}

/// Calls `visit` with the number of the first row and the values of each block, in order.
pub(super) fn for_each_block(
    rows: &dyn Rows,
    range: std::ops::Range<usize>,
    mut visit: impl FnMut(usize, &mut [f64]),
) -> Result<()> {
    let mut buffer = vec![0.0; range.len().min(BLOCK) * rows.width()];
    for start in range.clone().step_by(BLOCK) {
        let block = &mut buffer[..BLOCK.min(range.end - start) * rows.width()];
        rows.read(start, block)?;
        visit(start, block);
    }
    Ok(())
}

/// All the values, row after row.
pub(super) fn read_all(rows: &dyn Rows) -> Result<Vec<f64>> {
    let mut values = vec![0.0; rows.height() * rows.width()];
    for (index, block) in values.chunks_mut(BLOCK * rows.width()).enumerate() {
        rows.read(index * BLOCK, block)?;
    }
    Ok(values)
}

pub(super) fn check_not_empty(rows: &dyn Rows) -> Result<()> {
    if rows.height() == 0 || rows.width() == 0 {
        return Err(Error::Empty { what: "the input" });
    }
    Ok(())
}

/// Subtracts from the rows their mean, which it returns. A constant column becomes exactly zero.
pub(super) fn centre(values: &mut [f64], width: usize) -> Vec<f64> {
    let origin = values[..width].to_vec();
    let height = (values.len() / width) as f64;
    let mut mean = vec![0.0; width];
    for row in values.chunks_exact(width) {
        for ((sum, value), origin) in mean.iter_mut().zip(row).zip(&origin) {
            *sum += value - origin;
        }
    }
    for (sum, origin) in mean.iter_mut().zip(&origin) {
        *sum = origin + *sum / height;
    }
    subtract(values, &mean);
    mean
}

/// Subtracts `origin` from each row.
pub(super) fn subtract(values: &mut [f64], origin: &[f64]) {
    for row in values.chunks_exact_mut(origin.len()) {
        for (value, origin) in row.iter_mut().zip(origin) {
            *value -= origin;
        }
    }
}

pub(super) fn sums_of_squares(values: &[f64], width: usize) -> Vec<f64> {
    let mut sums = vec![0.0; width];
    for row in values.chunks_exact(width) {
        for (sum, value) in sums.iter_mut().zip(row) {
            *sum += value * value;
        }
    }
    sums
}

/// Whether a column varies by rounding alone, or by too little to divide by.
pub(super) fn is_constant(mean: f64, variance: f64) -> bool {
    variance <= (1e-14 * mean).powi(2).max(1e-290)
}

/// The class of each row, as a number below `count`.
#[derive(Clone, Debug)]
pub(super) struct Classes {
    pub(super) of_row: Vec<usize>,
    pub(super) count: usize,
}

impl Classes {
    /// Numbers the labels in their own order, and returns the distinct ones too.
    pub(super) fn number<L: Label>(rows: &dyn Rows, labels: &[L]) -> Result<(Self, Vec<L>)> {
        core_types::check::count("labels (one a row)", rows.height(), labels.len())?;
        let mut distinct: Vec<&L> = labels.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let number = |label| distinct.partition_point(|&other| other < label);
        let classes = Self {
            of_row: labels.iter().map(number).collect(),
            count: distinct.len(),
        };
        Ok((classes, distinct.into_iter().cloned().collect()))
    }

    pub(super) fn sizes(&self) -> Vec<u64> {
        let mut sizes = vec![0; self.count];
        for &class in &self.of_row {
            sizes[class] += 1;
        }
        sizes
    }
}
