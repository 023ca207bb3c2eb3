//! Linear projections: coordinates along a basis, the part within its span, and the rest.

use std::sync::OnceLock;

use core_types::{AsMatrix, Error, Float, Matrix, MatrixView, Result, Transform, Vector, check};
use serde::{Deserialize, Serialize};

use crate::{Bands, rows::check_rows};

/// Rows are copied in blocks of this many, so that scratch memory does not grow with the input.
const BLOCK_ROWS: usize = 256;

/// A basis `B`, one vector a row, and the linear maps that it defines.
///
/// [`Transform::transform`] reduces rows `X` to `X·Bᵀ`. [`Projector::projection`] and
/// [`Projector::residue`] split each row into its part within the span of the basis and the part
/// at right angles to it. The basis need be neither orthonormal nor of full rank. Nothing is
/// centred. The default basis is the default [`Bands`].
///
/// ```
/// use spectrop::nalgebra::{self, dmatrix};
/// use spectrop::{Projector, Transform};
///
/// let projector = Projector::new(&dmatrix![5.0, 0.0])?;
/// let x = dmatrix![2.0, 3.0];
/// assert_eq!(projector.transform(&x)?, dmatrix![10.0]);
/// assert_eq!(projector.projection(&x)?, dmatrix![2.0, 0.0]);
/// assert_eq!(projector.residue(&x)?, dmatrix![0.0, 3.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", into = "Stored<T>", bound = "")]
pub struct Projector<T: Float> {
    /// `Bᵀ`, so that each basis vector is contiguous.
    columns: Matrix<T>,
    /// Orthonormal columns with the same span.
    span: OnceLock<Matrix<f64>>,
    sums: OnceLock<Bands<T>>,
}

impl<T: Float> Projector<T> {
    /// A projector on `basis`, which has one vector a row.
    ///
    /// # Errors
    /// If the basis is empty or not finite.
    pub fn new(basis: &dyn AsMatrix<T>) -> Result<Self> {
        let basis = &basis.dense()?;
        let basis = basis.as_matrix();
        if basis.is_empty() {
            return Err(Error::Empty { what: "the basis" });
        }
        check::finite("the basis", basis)?;
        Ok(Self {
            columns: Matrix::from_fn(basis.ncols(), basis.nrows(), |i, j| basis[(j, i)]),
            span: OnceLock::new(),
            sums: OnceLock::new(),
        })
    }

    /// The basis, one vector a row.
    pub fn basis(&self) -> MatrixView<'_, T> {
        core_types::rows(self.columns.as_slice(), self.inputs()).expect("the basis is not empty")
    }

    /// The values in an input row.
    pub fn inputs(&self) -> usize {
        self.columns.nrows()
    }

    /// The number of basis vectors, and so the values in a transformed row.
    pub fn components(&self) -> usize {
        self.columns.ncols()
    }

    /// The dimension of the span. Vectors that depend on others to within rounding add nothing.
    pub fn rank(&self) -> usize {
        self.span().ncols()
    }

    /// Transforms any number of rows, one after another in `rows`. Only the first call allocates.
    ///
    /// # Errors
    /// If `rows` is not whole rows, or `out` is not as many rows of components.
    pub fn apply_into(&self, rows: &[T], out: &mut [T]) -> Result<()> {
        check_rows(rows, self.inputs(), out, self.components())?;
        let sums = match self.sums.get() {
            Some(sums) => sums,
            None => {
                let sums = Bands::from_matrix(&self.basis())?;
                self.sums.get_or_init(|| sums)
            }
        };
        sums.apply_into(rows, out)
    }

    /// The orthogonal projection of each row onto the span of the basis, in the original space.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn projection(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.split(x, |_, within| within)
    }

    /// Each row less its [`Projector::projection`].
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn residue(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.split(x, |whole, within| whole - within)
    }

    fn split(&self, x: &dyn AsMatrix<T>, part: impl Fn(f64, f64) -> f64) -> Result<Matrix<T>> {
        let span = self.span();
        let span_rows = span.transpose();
        self.map_blocks(x, self.inputs(), |block| {
            let block = block.map(T::as_f64);
            let within = &block * span * &span_rows;
            block.zip_map(&within, |whole, within| T::cast(part(whole, within)))
        })
    }

    fn map_blocks(
        &self,
        x: &dyn AsMatrix<T>,
        width: usize,
        each: impl Fn(Matrix<T>) -> Matrix<T>,
    ) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::model_input(x, self.inputs())?;
        let mut result = Matrix::zeros(x.nrows(), width);
        for first in (0..x.nrows()).step_by(BLOCK_ROWS) {
            let height = BLOCK_ROWS.min(x.nrows() - first);
            let block = Matrix::from_fn(height, x.ncols(), |i, j| x[(first + i, j)]);
            result.rows_mut(first, height).copy_from(&each(block));
        }
        Ok(result)
    }

    fn span(&self) -> &Matrix<f64> {
        self.span
            .get_or_init(|| orthonormal_span(&self.columns.map(T::as_f64), T::EPSILON.as_f64()))
    }
}

/// Gram–Schmidt with pivoting, on columns that were rounded to a precision of `epsilon`.
fn orthonormal_span(columns: &Matrix<f64>, epsilon: f64) -> Matrix<f64> {
    let (size, count) = columns.shape();
    let tolerance = 4.0 * (epsilon * (count as f64).sqrt()).max(f64::EPSILON * size as f64);
    // A vector's length has no bearing on the span, so it must have none on the rank.
    let mut rest: Vec<Vector<f64>> = columns
        .column_iter()
        .filter(|column| column.amax() > 0.0)
        .map(|column| (column / column.amax()).normalize())
        .collect();
    let mut span: Vec<Vector<f64>> = Vec::new();
    while span.len() < size {
        let lengths = rest.iter().map(Vector::norm).enumerate();
        let longest = lengths.max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) = longest.filter(|&(_, length)| length > tolerance) else {
            break;
        };
        let mut next = rest.swap_remove(index);
        // A second pass removes what cancellation left of the earlier directions.
        for earlier in &span {
            next.axpy(-earlier.dot(&next), earlier, 1.0);
        }
        next.normalize_mut();
        for other in &mut rest {
            other.axpy(-next.dot(other), &next, 1.0);
        }
        span.push(next);
    }
    Matrix::from_fn(size, span.len(), |i, j| span[j][i])
}

impl<T: Float> Transform<T> for Projector<T> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.map_blocks(x, self.components(), |block| block * &self.columns)
    }
}

impl<T: Float> From<&Bands<T>> for Projector<T> {
    fn from(bands: &Bands<T>) -> Self {
        Self {
            columns: bands.to_matrix().transpose(),
            span: OnceLock::new(),
            sums: OnceLock::new(),
        }
    }
}

impl<T: Float> Default for Projector<T> {
    fn default() -> Self {
        Self::from(&Bands::default())
    }
}

impl<T: Float> PartialEq for Projector<T> {
    fn eq(&self, other: &Self) -> bool {
        self.columns == other.columns
    }
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    inputs: usize,
    /// One basis vector after another.
    basis: Vec<T>,
}

impl<T: Float> From<Projector<T>> for Stored<T> {
    fn from(projector: Projector<T>) -> Self {
        Self {
            inputs: projector.inputs(),
            basis: projector.columns.data.into(),
        }
    }
}

impl<T: Float> TryFrom<Stored<T>> for Projector<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        Self::new(&core_types::rows(&stored.basis, stored.inputs)?)
    }
}

/// A [`Transform`] that gives the [`Projector::residue`] of each row.
///
/// ```
/// use spectrop::{Projector, Residues, Transform};
///
/// let residues = Residues::new(Projector::new(&spectrop::row(&[1.0, 0.0]))?);
/// assert_eq!(residues.transform_one(&[2.0, 3.0])?, [0.0, 3.0]);
/// # Ok::<(), spectrop::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Residues<T: Float> {
    projector: Projector<T>,
}

impl<T: Float> Residues<T> {
    /// The residues that `projector` leaves.
    pub fn new(projector: Projector<T>) -> Self {
        Self { projector }
    }

    /// The projector.
    pub fn projector(&self) -> &Projector<T> {
        &self.projector
    }
}

impl<T: Float> Transform<T> for Residues<T> {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        self.projector.residue(x)
    }
}
