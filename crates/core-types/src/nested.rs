//! Nested arrays, vectors and slices as matrices.

use crate::matrix::row_major;
use crate::{AsMatrix, Dense, Error, Float, MatrixView, Result};

macro_rules! rows_in_one_piece {
    ($([$($generics:tt)*] $rows:ty),*) => {$(
        impl<T: Float, const N: usize, $($generics)*> AsMatrix<T> for $rows {
            fn as_matrix(&self) -> MatrixView<'_, T> {
                row_major(self.as_flattened(), self.len(), N)
            }
        }
    )*};
}

rows_in_one_piece!([] [[T; N]], [] Vec<[T; N]>, [const M: usize] [[T; N]; M]);

macro_rules! scattered_rows {
    ($([$($generics:tt)*] $rows:ty),*) => {$(
        impl<T: Float, $($generics)*> AsMatrix<T> for $rows {
            fn as_matrix(&self) -> MatrixView<'_, T> {
                gather(self).map_or_else(|_| row_major(&[], 0, 0), Dense::leak)
            }

            fn dense(&self) -> Result<Dense<'_, T>> {
                gather(self)
            }

            fn to_rows(&self) -> Vec<Vec<T>> {
                self.iter().map(|row| row.to_vec()).collect()
            }
        }
    )*};
}

scattered_rows!([] [Vec<T>], [] Vec<Vec<T>>, [const M: usize] [Vec<T>; M]);
scattered_rows!([] [&[T]], [] Vec<&[T]>, [const M: usize] [&[T]; M]);

fn gather<T: Float>(rows: &[impl AsRef<[T]>]) -> Result<Dense<'_, T>> {
    if let [only] = rows {
        return Ok(Dense::borrowed(crate::row(only.as_ref())));
    }
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    if let Some(at) = rows.iter().position(|row| row.as_ref().len() != width) {
        let found = format!("{} in row {at}", rows[at].as_ref().len());
        let expected = format!("{width}, as in row 0");
        return Err(Error::invalid("the number of values", found, expected));
    }
    let mut values = Vec::with_capacity(rows.len() * width);
    for row in rows {
        values.extend_from_slice(row.as_ref());
    }
    Ok(Dense::owned(values, (rows.len(), width)))
}
