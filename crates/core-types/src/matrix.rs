use nalgebra::{DMatrix, DMatrixView, DVector, Dim, Dyn, RawStorage};

use crate::{Error, Float, Result};

/// An owned matrix. Rows are observations.
pub type Matrix<T> = DMatrix<T>;

/// An owned column vector.
pub type Vector<T> = DVector<T>;

/// A borrowed matrix with any strides.
pub type MatrixView<'a, T> = DMatrixView<'a, T, Dyn, Dyn>;

/// A table of numbers whose rows are observations.
///
/// Functions take `&dyn AsMatrix<T>`, so `&x` fits for any nalgebra matrix or view, a nested array,
/// a `Vec<Vec<T>>` and, with a feature, an ndarray array. The model traits stay usable as trait
/// objects, and the cost is one indirect call for a whole matrix.
pub trait AsMatrix<T: Float> {
    /// A view of a matrix that lies in one piece of memory. For a caller's input, whose type you
    /// do not know, call [`dense`](Self::dense) first.
    ///
    /// Scattered rows, such as those of a `Vec<Vec<T>>`, have nothing to view. This method then
    /// makes a copy that is never freed, or gives an empty matrix if the rows are ragged.
    fn as_matrix(&self) -> MatrixView<'_, T>;

    /// The matrix in one piece of memory. It is copied only if its rows are scattered.
    ///
    /// # Errors
    /// If the rows differ in length.
    fn dense(&self) -> Result<Dense<'_, T>> {
        Ok(Dense::borrowed(self.as_matrix()))
    }

    /// A copy of each row. A result's own `as_slice` and `iter` go column by column.
    ///
    /// ```
    /// use core_types::{AsMatrix, nalgebra::dmatrix};
    ///
    /// assert_eq!(dmatrix![1.0, 2.0; 3.0, 4.0].to_rows(), [[1.0, 2.0], [3.0, 4.0]]);
    /// ```
    fn to_rows(&self) -> Vec<Vec<T>> {
        let x = self.as_matrix();
        let row = |row| (0..x.ncols()).map(|column| x[(row, column)]).collect();
        (0..x.nrows()).map(row).collect()
    }

    /// A copy of all the values, row after row.
    fn to_row_major(&self) -> Vec<T> {
        self.to_rows().concat()
    }
}

/// A matrix in one piece of memory, from [`AsMatrix::dense`].
#[derive(Clone, Debug)]
pub struct Dense<'a, T: Float>(Storage<'a, T>);

#[derive(Clone, Debug)]
enum Storage<'a, T: Float> {
    Borrowed(MatrixView<'a, T>),
    RowMajor(Vec<T>, (usize, usize)),
}

impl<'a, T: Float> Dense<'a, T> {
    pub(crate) fn borrowed(view: MatrixView<'a, T>) -> Self {
        Self(Storage::Borrowed(view))
    }

    pub(crate) fn owned(row_major: Vec<T>, shape: (usize, usize)) -> Self {
        Self(Storage::RowMajor(row_major, shape))
    }

    /// Serves models that only call `as_matrix`, whose signature has no owner for a copy.
    pub(crate) fn leak(self) -> MatrixView<'a, T> {
        match self.0 {
            Storage::Borrowed(view) => view,
            Storage::RowMajor(values, (height, width)) => row_major(values.leak(), height, width),
        }
    }
}

impl<T: Float> AsMatrix<T> for Dense<'_, T> {
    fn as_matrix(&self) -> MatrixView<'_, T> {
        match &self.0 {
            Storage::Borrowed(view) => *view,
            Storage::RowMajor(values, (height, width)) => row_major(values, *height, *width),
        }
    }
}

impl<T: Float, R: Dim, C: Dim, S: RawStorage<T, R, C>> AsMatrix<T>
    for nalgebra::Matrix<T, R, C, S>
{
    fn as_matrix(&self) -> MatrixView<'_, T> {
        self.view_with_steps((0, 0), self.shape(), (0, 0))
    }
}

/// Views a row-major slice as a matrix `width` columns wide, without a copy.
///
/// ```
/// let x = core_types::rows(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 3)?;
/// assert_eq!((x.shape(), x[(1, 0)]), ((2, 3), 4.0));
/// # Ok::<(), core_types::Error>(())
/// ```
///
/// # Errors
/// If `width` is 0 or does not divide the slice's length.
pub fn rows<T: Float>(values: &[T], width: usize) -> Result<MatrixView<'_, T>> {
    if width == 0 || !values.len().is_multiple_of(width) {
        let expected = format!("a positive divisor of the {} values", values.len());
        return Err(Error::invalid("the row width", width, expected));
    }
    Ok(row_major(values, values.len() / width, width))
}

/// Views a slice as a matrix of one row, without a copy.
///
/// ```
/// assert_eq!(core_types::row(&[1.0, 2.0, 3.0]).shape(), (1, 3));
/// ```
pub fn row<T: Float>(values: &[T]) -> MatrixView<'_, T> {
    row_major(values, 1, values.len())
}

pub(crate) fn row_major<T: Float>(values: &[T], height: usize, width: usize) -> MatrixView<'_, T> {
    // nalgebra's bounds check takes an empty slice only with these strides.
    let (row_stride, column_stride) = match (height, width) {
        (0, _) => (1, 0),
        (_, 0) => (0, 1),
        _ => (width, 1),
    };
    MatrixView::from_slice_with_strides(values, height, width, row_stride, column_stride)
}
