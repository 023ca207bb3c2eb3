use nalgebra::{DMatrix, DMatrixView, DVector, Dim, Dyn, RawStorage};

use crate::{Error, Float, Result};

/// An owned matrix. Rows are observations.
pub type Matrix<T> = DMatrix<T>;

/// An owned column vector.
pub type Vector<T> = DVector<T>;

/// A borrowed matrix with any strides.
pub type MatrixView<'a, T> = DMatrixView<'a, T, Dyn, Dyn>;

/// Anything that can be seen as a matrix without a copy.
///
/// Functions take `&dyn AsMatrix<T>`: `&x` fits for any nalgebra matrix or view, and the model
/// traits stay usable as trait objects. The cost is one indirect call for a whole matrix.
pub trait AsMatrix<T: Float> {
    /// The matrix as a view.
    fn as_matrix(&self) -> MatrixView<'_, T>;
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

fn row_major<T: Float>(values: &[T], height: usize, width: usize) -> MatrixView<'_, T> {
    // nalgebra's bounds check takes an empty slice only with these strides.
    let (row_stride, column_stride) = match (height, width) {
        (0, _) => (1, 0),
        (_, 0) => (0, 1),
        _ => (width, 1),
    };
    MatrixView::from_slice_with_strides(values, height, width, row_stride, column_stride)
}
