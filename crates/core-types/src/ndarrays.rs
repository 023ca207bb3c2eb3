//! ndarray's two-dimensional arrays as matrices.

use crate::matrix::row_major;
use crate::{AsMatrix, Dense, Float, MatrixView, Result};

macro_rules! arrays_of {
    ($ndarray:ident) => {
        const _: () = {
            use $ndarray::{ArrayBase, Data, Ix2};

            fn gather<T: Float, S: Data<Elem = T>>(x: &ArrayBase<S, Ix2>) -> Dense<'_, T> {
                let (height, width) = x.dim();
                // ndarray's own strides will not do: it may give 0 for an axis of length 1.
                if let Some(values) = x.as_slice() {
                    Dense::borrowed(row_major(values, height, width))
                } else if let Some(values) = x.t().to_slice() {
                    let view =
                        MatrixView::from_slice_with_strides(values, height, width, 1, height);
                    Dense::borrowed(view)
                } else {
                    Dense::owned(x.iter().copied().collect(), x.dim())
                }
            }

            impl<T: Float, S: Data<Elem = T>> AsMatrix<T> for ArrayBase<S, Ix2> {
                fn as_matrix(&self) -> MatrixView<'_, T> {
                    gather(self).leak()
                }

                fn dense(&self) -> Result<Dense<'_, T>> {
                    Ok(gather(self))
                }

                fn to_rows(&self) -> Vec<Vec<T>> {
                    gather(self).to_rows()
                }
            }
        };
    };
}

#[cfg(feature = "ndarray")]
arrays_of!(ndarray);
#[cfg(feature = "ndarray-0-16")]
arrays_of!(ndarray_0_16);
