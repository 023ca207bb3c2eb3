//! Row-major results, and the passage between slices of rows and matrices.

use std::slice::ChunksExact;

use core_types::{AsMatrix, Error, Float, Matrix, MatrixView, Result, check};

/// Rows of equal width, one after another in memory. It passes as a matrix without a copy.
#[derive(Clone, Debug, PartialEq)]
pub struct Rows<T> {
    values: Vec<T>,
    width: usize,
}

impl<T: Float> Rows<T> {
    pub(crate) fn zeros(count: usize, width: usize) -> Result<Self> {
        Ok(Self {
            values: zeros(count, width)?,
            width,
        })
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.values.len() / self.width
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The values in a row.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The row at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<&[T]> {
        self.iter().nth(index)
    }

    /// The rows, in order.
    pub fn iter(&self) -> ChunksExact<'_, T> {
        self.values.chunks_exact(self.width)
    }

    /// All the values, row after row.
    pub fn as_slice(&self) -> &[T] {
        &self.values
    }

    /// All the values, row after row.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

impl<'a, T: Float> IntoIterator for &'a Rows<T> {
    type Item = &'a [T];
    type IntoIter = ChunksExact<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Float> AsMatrix<T> for Rows<T> {
    fn as_matrix(&self) -> MatrixView<'_, T> {
        core_types::rows(&self.values, self.width).expect("the values are whole rows")
    }
}

/// Room for `count` rows, or an error where a short hop asks for more memory than there is.
fn zeros<T: Float>(count: usize, width: usize) -> Result<Vec<T>> {
    let length = count.saturating_mul(width);
    reserve(&mut Vec::<T>::new(), count, width)?;
    // `vec!` gets its zeros from the system, where `resize` would write them all.
    Ok(vec![T::zero(); length])
}

/// Makes room in `values` for `count` more rows.
pub(crate) fn reserve<T>(values: &mut Vec<T>, count: usize, width: usize) -> Result<()> {
    values
        .try_reserve(count.saturating_mul(width))
        .map_err(|_| {
            let found = format!("{count} rows of {width} values");
            Error::invalid("the output", found, "a size that fits in memory")
        })
}

/// Checks that `input` is whole rows of `inputs` values and `output` as many rows of `outputs`.
pub(crate) fn check_rows<T>(
    input: &[T],
    inputs: usize,
    output: &[T],
    outputs: usize,
) -> Result<()> {
    if !input.len().is_multiple_of(inputs) {
        let expected = format!("a multiple of the row width {inputs}");
        return Err(Error::invalid("the input's length", input.len(), expected));
    }
    let needed = (input.len() / inputs).saturating_mul(outputs);
    check::count("output values", needed, output.len())
}

/// Applies a function of slices to each row of a matrix, after the checks that `Transform` promises.
pub(crate) fn map_rows<T: Float>(
    x: &dyn AsMatrix<T>,
    inputs: usize,
    outputs: usize,
    mut each: impl FnMut(&[T], &mut [T]),
) -> Result<Matrix<T>> {
    let x = &x.dense()?;
    let x = x.as_matrix();
    check::model_input(x, inputs)?;
    let mut result = Matrix::zeros(x.nrows(), outputs);
    let (mut input, mut output) = (vec![T::zero(); inputs], vec![T::zero(); outputs]);
    for row in 0..x.nrows() {
        for (column, value) in input.iter_mut().enumerate() {
            *value = x[(row, column)];
        }
        each(&input, &mut output);
        result.row_mut(row).copy_from_slice(&output);
    }
    Ok(result)
}
