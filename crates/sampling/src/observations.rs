use std::ops::Range;

use core_types::check;
use core_types::nalgebra::{self, DMatrix, Dim, RawStorage, Scalar};

use crate::Result;

/// Data that can be sampled: a list, the rows of a matrix, its [`Columns`], or a tuple of these
/// that is kept aligned.
///
/// A range such as `0..n` stands for its numbers. Pass one to get indices and copy no data.
///
/// ```
/// use sampling::{Observations, nalgebra::{self, dmatrix}};
///
/// let data = (dmatrix![1, 2; 3, 4; 5, 6], ["a", "b", "c"]);
/// assert_eq!(data.observations()?, 3);
/// assert_eq!(data.subset(&[2, 0]), (dmatrix![5, 6; 1, 2], vec!["c", "a"]));
/// # Ok::<(), sampling::Error>(())
/// ```
pub trait Observations {
    /// An owned selection of the observations.
    type Subset;

    /// How many observations there are.
    ///
    /// # Errors
    /// If the parts of a tuple differ in length.
    fn observations(&self) -> Result<usize>;

    /// The observations at `indices`, in that order.
    ///
    /// # Panics
    /// If an index is out of bounds.
    fn subset(&self, indices: &[usize]) -> Self::Subset;
}

/// A matrix whose columns are the observations: `Columns(&x)`.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a, M>(pub &'a M);

impl<T: Clone> Observations for [T] {
    type Subset = Vec<T>;

    fn observations(&self) -> Result<usize> {
        Ok(self.len())
    }

    fn subset(&self, indices: &[usize]) -> Vec<T> {
        indices.iter().map(|&index| self[index].clone()).collect()
    }
}

impl<T: Clone> Observations for Vec<T> {
    type Subset = Vec<T>;

    fn observations(&self) -> Result<usize> {
        Ok(self.len())
    }

    fn subset(&self, indices: &[usize]) -> Vec<T> {
        self.as_slice().subset(indices)
    }
}

impl<T: Clone, const N: usize> Observations for [T; N] {
    type Subset = Vec<T>;

    fn observations(&self) -> Result<usize> {
        Ok(N)
    }

    fn subset(&self, indices: &[usize]) -> Vec<T> {
        self.as_slice().subset(indices)
    }
}

impl Observations for Range<usize> {
    type Subset = Vec<usize>;

    fn observations(&self) -> Result<usize> {
        Ok(self.len())
    }

    fn subset(&self, indices: &[usize]) -> Vec<usize> {
        let number = |&index| {
            assert!(index < self.len(), "index {index} is outside {self:?}");
            self.start + index
        };
        indices.iter().map(number).collect()
    }
}

impl<T: Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> Observations
    for nalgebra::Matrix<T, R, C, S>
{
    type Subset = DMatrix<T>;

    fn observations(&self) -> Result<usize> {
        Ok(self.nrows())
    }

    fn subset(&self, indices: &[usize]) -> DMatrix<T> {
        DMatrix::from_fn(indices.len(), self.ncols(), |row, column| {
            self[(indices[row], column)].clone()
        })
    }
}

impl<T: Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> Observations
    for Columns<'_, nalgebra::Matrix<T, R, C, S>>
{
    type Subset = DMatrix<T>;

    fn observations(&self) -> Result<usize> {
        Ok(self.0.ncols())
    }

    fn subset(&self, indices: &[usize]) -> DMatrix<T> {
        DMatrix::from_fn(self.0.nrows(), indices.len(), |row, column| {
            self.0[(row, indices[column])].clone()
        })
    }
}

impl<D: Observations + ?Sized> Observations for &D {
    type Subset = D::Subset;

    fn observations(&self) -> Result<usize> {
        D::observations(self)
    }

    fn subset(&self, indices: &[usize]) -> D::Subset {
        D::subset(self, indices)
    }
}

macro_rules! aligned_tuple {
    ($($part:ident $position:tt),+) => {
        impl<A: Observations, $($part: Observations),+> Observations for (A, $($part),+) {
            type Subset = (A::Subset, $($part::Subset),+);

            fn observations(&self) -> Result<usize> {
                let count = self.0.observations()?;
                $(check::count("observations in every part", count, self.$position.observations()?)?;)+
                Ok(count)
            }

            fn subset(&self, indices: &[usize]) -> Self::Subset {
                (self.0.subset(indices), $(self.$position.subset(indices)),+)
            }
        }
    };
}

aligned_tuple!(B 1);
aligned_tuple!(B 1, C 2);
aligned_tuple!(B 1, C 2, D 3);
aligned_tuple!(B 1, C 2, D 3, E 4);
aligned_tuple!(B 1, C 2, D 3, E 4, F 5);

/// The number of observations, which must be at least one.
pub(crate) fn non_empty<D: Observations + ?Sized>(data: &D) -> Result<usize> {
    match data.observations()? {
        0 => Err(crate::Error::Empty { what: "the data" }),
        count => Ok(count),
    }
}

#[cfg(any(feature = "ndarray", feature = "ndarray-0-16"))]
macro_rules! arrays_of {
    ($ndarray:ident) => {
        impl<S: $ndarray::Data<Elem: Clone>, D: $ndarray::RemoveAxis> Observations
            for $ndarray::ArrayBase<S, D>
        {
            type Subset = $ndarray::Array<S::Elem, D>;

            fn observations(&self) -> Result<usize> {
                Ok(self.shape().first().copied().unwrap_or(0))
            }

            fn subset(&self, indices: &[usize]) -> Self::Subset {
                self.select($ndarray::Axis(0), indices)
            }
        }
    };
}

#[cfg(feature = "ndarray")]
arrays_of!(ndarray);
#[cfg(feature = "ndarray-0-16")]
arrays_of!(ndarray_0_16);
