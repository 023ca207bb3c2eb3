use std::collections::BTreeSet;

use core_types::nalgebra::{self, Dim, RawStorageMut};
use core_types::{
    AsMatrix, ColumnChange, Error, FitUnsupervised, Float, Matrix, MatrixView,
    PartialFitUnsupervised, Rescaling, Result, Transform, check,
};
use serde::{Deserialize, Serialize};

use crate::missing::{check_columns, check_no_infinity, column_values};
use crate::moments::Moments;

/// The settings of [`Scaler`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct ScalerParams {
    skip: BTreeSet<usize>,
    allow_missing: bool,
}

impl ScalerParams {
    /// Leaves these columns as they are.
    pub fn skip(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.skip.extend(columns);
        self
    }

    /// Whether NaN is a missing value, left out of the statistics and passed through by the
    /// transforms. By default it is an error.
    pub fn allow_missing(mut self, allow: bool) -> Self {
        self.allow_missing = allow;
        self
    }
}

impl<T: Float> FitUnsupervised<T> for ScalerParams {
    type Model = Scaler;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<Scaler> {
        let x = &x.dense()?;
        if x.as_matrix().is_empty() {
            return Err(Error::Empty { what: "the input" });
        }
        let mut scaler = Scaler::try_from(Stored {
            params: self.clone(),
            columns: vec![Moments::default(); x.as_matrix().ncols()],
        })?;
        scaler.partial_fit(x)?;
        Ok(scaler)
    }
}

/// Standardises columns: `(x − mean) / scale`, where the scale is the population deviation.
///
/// A constant column has scale 1, so it becomes 0 and inverts exactly. The statistics are kept in
/// `f64` and go on learning through [`PartialFitUnsupervised`].
///
/// ```
/// use preprocess::{FitUnsupervised, Scaler, Transform, rows};
///
/// let x = rows(&[1.0, 7.0, 10.0, 5.0, 7.0, 30.0], 3)?;
/// let scaler = Scaler::params().skip([2]).fit(&x)?;
/// assert_eq!(scaler.transform_one(&[5.0, 7.0, 30.0])?, [1.0, 0.0, 30.0]);
/// assert_eq!(scaler.inverse_transform(&scaler.transform(&x)?)?, x);
/// # Ok::<(), preprocess::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Scaler {
    params: ScalerParams,
    columns: Vec<Moments>,
}

#[derive(Deserialize)]
struct Stored {
    params: ScalerParams,
    columns: Vec<Moments>,
}

impl TryFrom<Stored> for Scaler {
    type Error = Error;

    fn try_from(Stored { params, columns }: Stored) -> Result<Self> {
        if columns.is_empty() {
            return Err(Error::Empty { what: "the scaler" });
        }
        check_columns(&params.skip, columns.len())?;
        check_moments(&columns)?;
        Ok(Self { params, columns })
    }
}

fn check_moments(columns: &[Moments]) -> Result<()> {
    let Some(column) = columns.iter().position(|moments| !moments.is_valid()) else {
        return Ok(());
    };
    let Moments {
        mean, deviation, ..
    } = columns[column];
    Err(Error::invalid(
        "a column's mean and deviation",
        format!("{mean:e} and {deviation:e} in column {column}"),
        "finite numbers, the deviation from 0 up",
    ))
}

impl Scaler {
    /// The default settings.
    pub fn params() -> ScalerParams {
        ScalerParams::default()
    }

    /// A scaler from statistics found elsewhere. They stand for no rows, so the first
    /// `partial_fit` replaces them.
    ///
    /// # Errors
    /// If the lists are empty, differ in length or are not finite, or a deviation is negative.
    pub fn from_statistics(means: &[f64], deviations: &[f64]) -> Result<Self> {
        check::count("deviations (one a mean)", means.len(), deviations.len())?;
        let moments = |(&mean, &deviation)| Moments {
            count: 0,
            mean,
            deviation,
        };
        Self::try_from(Stored {
            params: Self::params(),
            columns: means.iter().zip(deviations).map(moments).collect(),
        })
    }

    /// What is subtracted from each column: its mean, or 0 if it is skipped.
    pub fn means(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.mean).collect()
    }

    /// What each column is then divided by: its deviation, or 1 if it is constant or skipped.
    pub fn scales(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.scale()).collect()
    }

    /// Undoes [`Transform::transform`]: `x · scale + mean`.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite.
    pub fn inverse_transform<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let mut restored = owned(x.as_matrix());
        self.inverse_transform_in_place(&mut restored)?;
        Ok(restored)
    }

    /// Standardises a matrix or mutable view where it lies, without allocating.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite. It is then unchanged.
    pub fn transform_in_place<T: Float, R: Dim, C: Dim, S: RawStorageMut<T, R, C>>(
        &self,
        x: &mut nalgebra::Matrix<T, R, C, S>,
    ) -> Result<()> {
        self.apply(x, |value, mean, scale| (value - mean) / scale)
    }

    /// Undoes [`Scaler::transform_in_place`].
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite. It is then unchanged.
    pub fn inverse_transform_in_place<T: Float, R: Dim, C: Dim, S: RawStorageMut<T, R, C>>(
        &self,
        x: &mut nalgebra::Matrix<T, R, C, S>,
    ) -> Result<()> {
        self.apply(x, |value, mean, scale| value * scale + mean)
    }

    fn apply<T: Float, R: Dim, C: Dim, S: RawStorageMut<T, R, C>>(
        &self,
        x: &mut nalgebra::Matrix<T, R, C, S>,
        map: impl Fn(f64, f64, f64) -> f64,
    ) -> Result<()> {
        self.check_input(x.as_matrix())?;
        for (column, moments) in self.columns.iter().enumerate() {
            let (mean, scale) = (moments.mean, moments.scale());
            for row in 0..x.nrows() {
                let value = &mut x[(row, column)];
                *value = T::cast(map(value.as_f64(), mean, scale));
            }
        }
        Ok(())
    }

    fn check_input<T: Float>(&self, x: MatrixView<'_, T>) -> Result<()> {
        check::count("columns", self.columns.len(), x.ncols())?;
        match self.params.allow_missing {
            true => check_no_infinity(x),
            false => check::finite("the input", x),
        }
    }
}

pub(crate) fn owned<T: Float>(x: MatrixView<'_, T>) -> Matrix<T> {
    Matrix::from_fn(x.nrows(), x.ncols(), |row, column| x[(row, column)])
}

impl<T: Float> PartialFitUnsupervised<T> for Scaler {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>) -> Result<()> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        self.check_input(x)?;
        let mut columns = self.columns.clone();
        for (column, moments) in columns.iter_mut().enumerate() {
            if !self.params.skip.contains(&column) {
                *moments = moments.merge(Moments::of(column_values(x, column)));
            }
        }
        check_moments(&columns)?;
        self.columns = columns;
        Ok(())
    }

    fn change_since(&self, earlier: &Self) -> ColumnChange {
        let rescaling = |(new, old): (&Moments, &Moments)| Rescaling {
            factor: old.scale() / new.scale(),
            offset: (old.mean - new.mean) / new.scale(),
        };
        ColumnChange::Rescaled(
            self.columns
                .iter()
                .zip(&earlier.columns)
                .map(rescaling)
                .collect(),
        )
    }
}

impl<T: Float> Transform<T> for Scaler {
    fn transform(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let x = &x.dense()?;
        let mut scaled = owned(x.as_matrix());
        self.transform_in_place(&mut scaled)?;
        Ok(scaled)
    }
}
