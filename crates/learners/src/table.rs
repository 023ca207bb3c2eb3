//! The row-major `f64` copy of an input that the non-generic cores work on.

use core_types::{AsMatrix, Error, Float, MatrixView, Result, check};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Sums of squares of values up to this size cannot overflow.
const LARGEST: f64 = 1e100;

/// Rows of one positive width, holding finite values that are safe to square.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(crate) struct Table {
    width: usize,
    values: Vec<f64>,
}

#[derive(Deserialize)]
struct Stored {
    width: usize,
    values: Vec<f64>,
}

impl TryFrom<Stored> for Table {
    type Error = Error;

    fn try_from(Stored { width, values }: Stored) -> Result<Self> {
        check::training_rows(core_types::rows(&values, width)?)?;
        Ok(Self { width, values })
    }
}

impl Table {
    pub fn new(values: Vec<f64>, width: usize) -> Self {
        debug_assert!(values.len().is_multiple_of(width));
        Self { width, values }
    }

    /// Checks and copies rows to learn from.
    pub fn training<T: Float>(x: &dyn AsMatrix<T>) -> Result<Self> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        if x.is_empty() {
            return Err(Error::Empty { what: "the input" });
        }
        Self::copy("the input", x)
    }

    /// Checks and copies rows given to a fitted model.
    pub fn input<T: Float>(x: &dyn AsMatrix<T>, width: usize) -> Result<Self> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::count("columns", width, x.ncols())?;
        Self::copy("the input", x)
    }

    /// Checks and copies one numeric target for each of these rows.
    pub fn targets<T: Float>(&self, y: &[T]) -> Result<Vec<f64>> {
        self.check_targets(y.len())?;
        Ok(Self::copy("the target", core_types::rows(y, 1)?)?.values)
    }

    pub fn check_targets(&self, count: usize) -> Result<()> {
        check::count("targets (one a row)", self.height(), count)
    }

    fn copy<T: Float>(what: &'static str, x: MatrixView<'_, T>) -> Result<Self> {
        Self::copy_rows(what, x, x.nrows(), &|row| row)
    }

    /// Checks and copies `height` rows of `x`, which `row_of` names in turn.
    pub fn copy_rows<T: Float>(
        what: &'static str,
        x: MatrixView<'_, T>,
        height: usize,
        row_of: &(dyn Fn(usize) -> usize + Sync),
    ) -> Result<Self> {
        let width = x.ncols();
        let mut values = vec![0.0; height * width];
        let copy_row = |(place, out): (usize, &mut [f64])| {
            let row = row_of(place);
            for (column, out) in out.iter_mut().enumerate() {
                *out = x[(row, column)].as_f64();
            }
            out.iter()
                .fold(true, |all, value| all & (value.abs() <= LARGEST))
        };
        let in_range = (values.par_chunks_mut(width).enumerate())
            .with_min_len(1 + 65_536 / width)
            .map(copy_row)
            .reduce(|| true, |all, row| all & row);
        if !in_range {
            check::finite(what, x)?;
            let at = values.iter().take_while(|v| v.abs() <= LARGEST).count();
            let (row, column) = (row_of(at / width), at % width);
            let found = format!("{:e} at row {row}, column {column}", values[at]);
            let expected = format!("a size of at most {LARGEST:e}");
            return Err(Error::invalid(what, found, expected));
        }
        Ok(Self { width, values })
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.width..][..self.width]
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    pub fn rows_mut(&mut self) -> std::slice::ChunksExactMut<'_, f64> {
        self.values.chunks_exact_mut(self.width)
    }

    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut values = Vec::new();
        for index in indices {
            values.extend_from_slice(self.row(index));
        }
        Self::new(values, self.width)
    }

    /// The column means, summed as offsets from the first row so that a constant comes out exact.
    pub fn means(&self) -> Vec<f64> {
        let first = self.row(0);
        let mut sums = vec![0.0; self.width];
        for row in self.rows() {
            for ((sum, value), origin) in sums.iter_mut().zip(row).zip(first) {
                *sum += value - origin;
            }
        }
        let count = self.height() as f64;
        (sums.iter().zip(first))
            .map(|(sum, origin)| origin + sum / count)
            .collect()
    }

    /// Subtracts `origin` from each row.
    pub fn subtract(&mut self, origin: &[f64]) {
        for row in self.rows_mut() {
            let pairs = row.iter_mut().zip(origin);
            pairs.for_each(|(value, origin)| *value -= origin);
        }
    }

    /// Subtracts the column means and returns them.
    pub fn centre(&mut self) -> Vec<f64> {
        let means = self.means();
        self.subtract(&means);
        means
    }

    pub fn as_faer(&self) -> faer::MatRef<'_, f64> {
        faer::MatRef::from_row_major_slice(&self.values, self.height(), self.width)
    }
}
