use crate::distance::p_norm;
use crate::{AsMatrix, Error, Float, Result, input, rows};

/// The mean of `|predictedᵢ − actualᵢ| / |actualᵢ|`, or `None` if an actual value is 0.
/// [`RelativeError`] has the other forms.
///
/// # Errors
/// If the lists are empty, differ in length or are not finite, or the result overflows.
#[doc(alias = "mape")]
pub fn mean_relative_error<T: Float>(predicted: &[T], actual: &[T]) -> Result<Option<f64>> {
    input::paired(predicted.len(), actual.len())?;
    RelativeError::new().measure(&rows(predicted, 1)?, &rows(actual, 1)?)
}

/// Settings for the relative error of a matrix, `‖predicted − actual‖ / ‖actual‖`, taken for each
/// of its parts and then averaged.
///
/// | `per_row` | `per_column` | a part is | so that |
/// | --- | --- | --- | --- |
/// | true | true | one value (the default) | every value counts the same |
/// | true | false | a row | every observation counts the same |
/// | false | true | a column | every dimension counts the same |
/// | false | false | the whole matrix | large values count more: the relative mean error |
///
/// ```
/// use measures::{RelativeError, nalgebra::{self, dvector}};
///
/// let (predicted, actual) = (dvector![2.0, 45.0, 2.0], dvector![1.0, 44.0, 3.0]);
/// assert_eq!(RelativeError::new().per_row(false).measure(&predicted, &actual)?, Some(0.0625));
/// # Ok::<(), measures::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct RelativeError {
    per_row: bool,
    per_column: bool,
    p: f64,
}

impl Default for RelativeError {
    fn default() -> Self {
        Self::new()
    }
}

impl RelativeError {
    /// The mean relative error of the single values.
    pub fn new() -> Self {
        Self {
            per_row: true,
            per_column: true,
            p: 1.0,
        }
    }

    /// Whether rows are measured apart.
    pub fn per_row(self, per_row: bool) -> Self {
        Self { per_row, ..self }
    }

    /// Whether columns are measured apart.
    pub fn per_column(self, per_column: bool) -> Self {
        Self { per_column, ..self }
    }

    /// Which `p`-norm measures a part, from 1 (the default) to infinity. For a part of one value
    /// they are all the same.
    pub fn norm(self, p: f64) -> Self {
        Self { p, ..self }
    }

    /// The error, or `None` if some part of `actual` is all zeros.
    ///
    /// # Errors
    /// If the matrices are empty, differ in shape or are not finite, the norm is below 1, or the
    /// result overflows.
    pub fn measure<T: Float>(
        &self,
        predicted: &dyn AsMatrix<T>,
        actual: &dyn AsMatrix<T>,
    ) -> Result<Option<f64>> {
        let predicted = &predicted.dense()?;
        let actual = &actual.dense()?;
        let (predicted, actual) = (predicted.as_matrix(), actual.as_matrix());
        input::matching(
            ("the prediction", predicted),
            ("the matrix of actual values", actual),
        )?;
        if !(1.0..).contains(&self.p) {
            return Err(Error::invalid("the norm", self.p, "1 or more"));
        }
        let height = if self.per_row { 1 } else { actual.nrows() };
        let width = if self.per_column { 1 } else { actual.ncols() };
        let mut total = 0.0;
        for left in (0..actual.ncols()).step_by(width) {
            for top in (0..actual.nrows()).step_by(height) {
                let cells = (left..left + width)
                    .flat_map(|column| (top..top + height).map(move |row| (row, column)));
                let size = p_norm(cells.clone().map(|cell| actual[cell].as_f64()), self.p);
                if input::no_overflow(size)? == 0.0 {
                    return Ok(None);
                }
                let gaps = cells.map(|cell| predicted[cell].as_f64() - actual[cell].as_f64());
                total += p_norm(gaps, self.p) / size;
            }
        }
        let parts = actual.len() / (height * width);
        input::no_overflow(total / parts as f64).map(Some)
    }
}
