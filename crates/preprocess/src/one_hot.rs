use std::{borrow::Borrow, fmt::Debug, hash::Hash};

use core_types::{AsMatrix, Error, Float, Label, Matrix, Result, check};
use serde::{Deserialize, Serialize};

use crate::IntegerEncoder;

/// The largest index or count taken from data: beyond it `f32` skips whole numbers, and a stray
/// value would exhaust the memory.
const LARGEST: usize = 1 << 24;

/// Maps categories, or lists of them, to rows with one column a category, and back.
///
/// ```
/// use preprocess::{Matrix, OneHotEncoder, rows};
///
/// let encoder = OneHotEncoder::from_categories(["a", "b", "c"])?;
/// let x: Matrix<f64> = encoder.encode(["c", "a"])?;
/// assert_eq!(x, rows(&[0.0, 0.0, 1.0, 1.0, 0.0, 0.0], 3)?);
/// assert_eq!(encoder.decode(&x)?, ["c", "a"]);
///
/// let counts: Matrix<f32> = encoder.encode_counts(&[vec!["b", "c", "b"]])?;
/// assert_eq!(counts.as_slice(), [0.0, 2.0, 1.0]);
/// # Ok::<(), preprocess::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound(deserialize = "L: Label + Deserialize<'de>"))]
pub struct OneHotEncoder<L> {
    columns: IntegerEncoder<L>,
    ignore_unknown: bool,
}

impl<L> From<IntegerEncoder<L>> for OneHotEncoder<L> {
    fn from(columns: IntegerEncoder<L>) -> Self {
        Self {
            columns,
            ignore_unknown: false,
        }
    }
}

impl OneHotEncoder<usize> {
    /// Takes every index from 0 to the largest given as a category, so an index is its own column.
    ///
    /// # Errors
    /// If there are no indices, or one is above 2²⁴.
    pub fn fit_indices(indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        match indices.into_iter().max() {
            None => Self::from_categories([]),
            Some(last @ ..=LARGEST) => Self::from_categories(0..=last),
            Some(last) => Err(Error::invalid(
                "an index",
                last,
                format!("at most {LARGEST}"),
            )),
        }
    }
}

impl<L: Label> OneHotEncoder<L> {
    /// Takes the distinct values as the categories, in order of first appearance.
    ///
    /// # Errors
    /// If there are no values.
    pub fn fit(values: impl IntoIterator<Item = L>) -> Result<Self> {
        IntegerEncoder::fit(values).map(Self::from)
    }

    /// Takes these categories, in this order.
    ///
    /// # Errors
    /// If there are none, or one comes twice.
    pub fn from_categories(categories: impl IntoIterator<Item = L>) -> Result<Self> {
        IntegerEncoder::from_categories(categories).map(Self::from)
    }

    /// Whether a value that is not a category sets no column. By default it is an error.
    #[must_use]
    pub fn ignore_unknown(mut self, ignore: bool) -> Self {
        self.ignore_unknown = ignore;
        self
    }

    /// The category of each column.
    pub fn categories(&self) -> &[L] {
        self.columns.categories()
    }

    /// One row a value, with 1 in the value's column.
    ///
    /// # Errors
    /// If a value is unknown and not [ignored](Self::ignore_unknown).
    pub fn encode<'a, T: Float, Q>(
        &self,
        values: impl IntoIterator<Item = &'a Q>,
    ) -> Result<Matrix<T>>
    where
        L: Borrow<Q>,
        Q: Eq + Hash + Debug + ?Sized + 'a,
    {
        self.encode_counts(values.into_iter().map(std::iter::once))
    }

    /// One row a list, with 1 in the column of every category in the list.
    ///
    /// # Errors
    /// As [`Self::encode`].
    pub fn encode_lists<'a, T: Float, Q>(
        &self,
        lists: impl IntoIterator<Item: IntoIterator<Item = &'a Q>>,
    ) -> Result<Matrix<T>>
    where
        L: Borrow<Q>,
        Q: Eq + Hash + Debug + ?Sized + 'a,
    {
        let mut counts: Matrix<T> = self.encode_counts(lists)?;
        counts.apply(|count| *count = count.min(T::one()));
        Ok(counts)
    }

    /// One row a list, with how often each category comes in the list.
    ///
    /// # Errors
    /// As [`Self::encode`].
    pub fn encode_counts<'a, T: Float, Q>(
        &self,
        lists: impl IntoIterator<Item: IntoIterator<Item = &'a Q>>,
    ) -> Result<Matrix<T>>
    where
        L: Borrow<Q>,
        Q: Eq + Hash + Debug + ?Sized + 'a,
    {
        let lists: Vec<_> = lists.into_iter().collect();
        let mut counts = Matrix::zeros(lists.len(), self.categories().len());
        for (row, list) in lists.into_iter().enumerate() {
            for value in list {
                match self.columns.code(value) {
                    Some(column) => counts[(row, column)] += T::one(),
                    None if self.ignore_unknown => {}
                    None => return Err(self.columns.unknown(&value, row)),
                }
            }
        }
        Ok(counts)
    }

    /// The category of each row's largest value, the first among equals. This undoes
    /// [`Self::encode`], and also reads rows of probabilities or scores.
    ///
    /// # Errors
    /// If `x` has the wrong width or is not finite, or a row is all zeros.
    pub fn decode<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::model_input(x, self.categories().len())?;
        let category = |row: usize| {
            if (0..x.ncols()).all(|column| x[(row, column)] == T::zero()) {
                let found = format!("all zeros at row {row}");
                return Err(Error::invalid(
                    "the input",
                    found,
                    "a category in every row",
                ));
            }
            let larger = |best, next| {
                if x[(row, next)] > x[(row, best)] {
                    next
                } else {
                    best
                }
            };
            Ok(self.categories()[(1..x.ncols()).fold(0, larger)].clone())
        };
        (0..x.nrows()).map(category).collect()
    }

    /// For each row, every category as often as its column says, in column order. This undoes
    /// [`Self::encode_lists`] and [`Self::encode_counts`], but for the order within a list.
    ///
    /// # Errors
    /// If `x` has the wrong width, or a value is not a whole number from 0 to 2²⁴.
    pub fn decode_lists<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Vec<Vec<L>>> {
        let x = &x.dense()?;
        let x = x.as_matrix();
        check::model_input(x, self.categories().len())?;
        let mut lists = vec![Vec::new(); x.nrows()];
        for (row, list) in lists.iter_mut().enumerate() {
            for (column, category) in self.categories().iter().enumerate() {
                let count = x[(row, column)].as_f64();
                if count.fract() != 0.0 || !(0.0..=LARGEST as f64).contains(&count) {
                    let found = format!("{count} at row {row}, column {column}");
                    let expected = format!("a whole number from 0 to {LARGEST}");
                    return Err(Error::invalid("the count", found, expected));
                }
                list.extend(std::iter::repeat_n(category, count as usize).cloned());
            }
        }
        Ok(lists)
    }
}
