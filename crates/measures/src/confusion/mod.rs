//! The confusion matrix: its counts here, and what is derived from them in the submodules.

mod report;
mod scores;
mod stored;
mod table;

pub use report::{Report, Section};
pub(crate) use scores::Margins;
pub use scores::{Average, ClassScores};

use crate::tally::{Cell, Tally};
use crate::{AsMatrix, Error, Float, Label, Matrix, Result, input, map_modes, row_modes};

/// The counts of this many classes take 2 GiB. More is usually a column of identifiers.
const MAX_CLASSES: usize = 16_384;

/// How often each actual class (a row) was predicted as each class (a column).
///
/// Classes are in sorted order, unless [`ConfusionMatrix::with_classes`] fixes them. A rate whose
/// denominator is 0 is `None`. `Display` prints the [`Report`].
///
/// ```
/// use measures::ConfusionMatrix;
///
/// let mut matrix = ConfusionMatrix::new(&["dog", "dog", "rain"], &["dog", "rain", "rain"])?;
/// let dog = matrix.class(&"dog").unwrap();
/// assert_eq!((dog.precision(), dog.recall()), (Some(0.5), Some(1.0)));
///
/// matrix.update(&["clock"], &["clock"])?;
/// assert_eq!(matrix.classes(), ["clock", "dog", "rain"]);
/// assert_eq!(matrix.accuracy(), Some(0.75));
/// # Ok::<(), measures::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfusionMatrix<L> {
    classes: Vec<L>,
    /// Positions in `classes`, in the classes' sorted order, for look-up.
    sorted: Vec<usize>,
    /// Row-major.
    counts: Vec<u64>,
    total: u64,
    fixed_classes: bool,
}

/// An empty matrix that takes its classes from the labels it is given.
impl<L> Default for ConfusionMatrix<L> {
    fn default() -> Self {
        Self {
            classes: Vec::new(),
            sorted: Vec::new(),
            counts: Vec::new(),
            total: 0,
            fixed_classes: false,
        }
    }
}

impl<L: Label> ConfusionMatrix<L> {
    /// Counts the pairs of two lists. The classes are those of both.
    ///
    /// # Errors
    /// If the lists are empty, differ in length, or hold more than 16,384 classes.
    pub fn new(predicted: &[L], actual: &[L]) -> Result<Self> {
        input::paired(predicted.len(), actual.len())?;
        let mut matrix = Self::default();
        matrix.update(predicted, actual)?;
        Ok(matrix)
    }

    /// Counts each row's most probable class (the first, in a tie) against `actual`. `classes`
    /// names the columns, as a classifier's `classes()` does.
    ///
    /// ```
    /// use measures::ConfusionMatrix;
    ///
    /// let probabilities = [[0.9, 0.1], [0.6, 0.4]];
    /// let matrix = ConfusionMatrix::from_probabilities(&probabilities, &["dog", "rain"], &["dog", "rain"])?;
    /// assert_eq!(matrix.count(&"dog", &"rain"), 1);
    /// # Ok::<(), measures::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`ConfusionMatrix::new`], and if the probabilities are not finite or not one a class.
    pub fn from_probabilities<T: Float>(
        probabilities: &dyn AsMatrix<T>,
        classes: &[L],
        actual: &[L],
    ) -> Result<Self> {
        let probabilities = probabilities.dense()?;
        let columns = probabilities.as_matrix().ncols();
        core_types::check::count("classes (one a column)", columns, classes.len())?;
        let modes = row_modes(&probabilities)?;
        let predicted: Vec<L> = modes.into_iter().map(|at| classes[at].clone()).collect();
        Self::new(&predicted, actual)
    }

    /// The same for one map from class to probability an observation; see [`map_modes`].
    ///
    /// # Errors
    /// As [`ConfusionMatrix::new`] and [`map_modes`].
    pub fn from_maps<'a, M, T: Float>(probabilities: &'a [M], actual: &[L]) -> Result<Self>
    where
        &'a M: IntoIterator<Item = (&'a L, &'a T)>,
        L: 'a,
    {
        let predicted: Vec<L> = map_modes(probabilities)?.into_iter().cloned().collect();
        Self::new(&predicted, actual)
    }

    /// An empty matrix with exactly these classes, in this order. It refuses any other label.
    ///
    /// # Errors
    /// If there are no classes or more than 16,384, or one is listed twice.
    pub fn with_classes(classes: impl IntoIterator<Item = L>) -> Result<Self> {
        let classes = Vec::from_iter(classes);
        input::non_empty("the list of classes", classes.len())?;
        Self::zeroed(classes, true)
    }

    /// Counts more pairs. An empty batch changes nothing.
    ///
    /// # Errors
    /// If the lists differ in length, a label is not among fixed classes, or there would be more
    /// than 16,384 classes. The matrix is then unchanged.
    pub fn update(&mut self, predicted: &[L], actual: &[L]) -> Result<()> {
        if predicted.is_empty() && actual.is_empty() {
            return Ok(());
        }
        input::paired(predicted.len(), actual.len())?;
        self.add(&Tally::new(predicted, actual))
    }

    /// Counts one more pair. It allocates only for a new class.
    ///
    /// # Errors
    /// As [`ConfusionMatrix::update`].
    pub fn record(&mut self, predicted: &L, actual: &L) -> Result<()> {
        let (Some(row), Some(column)) = (self.position(actual), self.position(predicted)) else {
            let one = std::slice::from_ref;
            return self.update(one(predicted), one(actual));
        };
        self.total = checked_total(self.total, [1])?;
        self.counts[row * self.classes.len() + column] += 1;
        Ok(())
    }

    /// Adds the counts of `other`, matching classes by label.
    ///
    /// # Errors
    /// If `other` has a class that is not among this matrix's fixed classes, or there would be
    /// more than 16,384 classes. The matrix is then unchanged.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.add(&Tally {
            classes: other.classes.iter().collect(),
            cells: other.cells().collect(),
        })
    }

    /// The same counts under other labels, such as names for class numbers. Classes that get the
    /// same label are pooled. Fixed classes keep their order; others are sorted anew.
    ///
    /// ```
    /// let numbered = measures::ConfusionMatrix::new(&[0, 1, 1], &[0, 1, 0])?;
    /// let named = numbered.map_classes(|&class| ["dog", "rain"][class]);
    /// assert_eq!(named.count(&"rain", &"dog"), 1);
    /// # Ok::<(), measures::Error>(())
    /// ```
    pub fn map_classes<M: Label>(&self, rename: impl FnMut(&L) -> M) -> ConfusionMatrix<M> {
        let labels: Vec<M> = self.classes.iter().map(rename).collect();
        let mut seen = foldhash::HashSet::default();
        let distinct = labels.iter().filter(|&label| seen.insert(label));
        let mut classes: Vec<M> = distinct.cloned().collect();
        if !self.fixed_classes {
            classes.sort_unstable();
        }
        let mut renamed = ConfusionMatrix::of_distinct(classes, self.fixed_classes);
        renamed.add_known(&labels, self.cells());
        renamed
    }

    /// The row and column of `class`, if it has one.
    pub fn position(&self, class: &L) -> Option<usize> {
        let rank = self
            .sorted
            .binary_search_by(|&at| self.classes[at].cmp(class));
        rank.ok().map(|rank| self.sorted[rank])
    }

    /// How often `predicted` was the answer for `actual`.
    pub fn count(&self, predicted: &L, actual: &L) -> u64 {
        let cell = self.position(actual).zip(self.position(predicted));
        cell.map_or(0, |(row, column)| self.row(row)[column])
    }

    /// The counts and rates of one class against the rest, if it is among the classes.
    pub fn class(&self, class: &L) -> Option<ClassScores> {
        let position = self.position(class)?;
        Some(ClassScores::new(
            self.row(position)[position],
            self.rows().map(|row| row[position]).sum(),
            self.row(position).iter().sum(),
            self.total,
        ))
    }

    fn zeroed(classes: Vec<L>, fixed_classes: bool) -> Result<Self> {
        if classes.len() > MAX_CLASSES {
            let (what, expected) = ("the number of classes", format!("at most {MAX_CLASSES}"));
            return Err(Error::invalid(what, classes.len(), expected));
        }
        let mut seen = foldhash::HashSet::default();
        if let Some(class) = classes.iter().find(|&class| !seen.insert(class)) {
            let found = format!("{class:?}");
            return Err(Error::invalid("a repeated class", found, "each class once"));
        }
        Ok(Self::of_distinct(classes, fixed_classes))
    }

    fn of_distinct(classes: Vec<L>, fixed_classes: bool) -> Self {
        let mut sorted: Vec<usize> = (0..classes.len()).collect();
        sorted.sort_unstable_by_key(|&position| &classes[position]);
        Self {
            counts: vec![0; classes.len() * classes.len()],
            classes,
            sorted,
            total: 0,
            fixed_classes,
        }
    }

    fn add(&mut self, tally: &Tally<'_, L>) -> Result<()> {
        checked_total(self.total, tally.cells.iter().map(|cell| cell.count))?;
        let labels = || tally.classes.iter().copied();
        let new: Vec<&L> = labels().filter(|l| self.position(l).is_none()).collect();
        if let Some(label) = new.first() {
            if self.fixed_classes {
                let expected = format!("one of the {} fixed classes", self.classes.len());
                return Err(Error::invalid("a label", format!("{label:?}"), expected));
            }
            let mut classes: Vec<L> = self.classes.iter().chain(new).cloned().collect();
            classes.sort_unstable();
            let mut grown = Self::zeroed(classes, false)?;
            grown.add_known(&self.classes, self.cells());
            *self = grown;
        }
        self.add_known(labels(), tally.cells.iter().copied());
        Ok(())
    }

    /// Adds cells that are numbered by `labels`, all of which are among the classes.
    fn add_known<'a>(
        &mut self,
        labels: impl IntoIterator<Item = &'a L>,
        cells: impl Iterator<Item = Cell>,
    ) where
        L: 'a,
    {
        let positions: Vec<usize> = labels.into_iter().flat_map(|l| self.position(l)).collect();
        let side = self.classes.len();
        for cell in cells {
            self.counts[positions[cell.actual] * side + positions[cell.predicted]] += cell.count;
            self.total += cell.count;
        }
    }
}

impl<L> ConfusionMatrix<L> {
    /// The classes, in the order of the rows and of the columns.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    /// The number of pairs counted.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// For each actual class, how often each class was predicted.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        (0..self.classes.len()).map(|row| self.row(row))
    }

    /// The counts as a matrix: rows actual, columns predicted.
    pub fn counts(&self) -> Matrix<u64> {
        Matrix::from_row_slice(self.classes.len(), self.classes.len(), &self.counts)
    }

    /// Each row divided by its sum, so that the diagonal is the recall. The row of a class that
    /// never occurred is `None`.
    pub fn normalised(&self) -> Vec<Option<Vec<f64>>> {
        let shares = |row: &[u64]| {
            let sum = row.iter().sum();
            row.iter().map(|&count| scores::rate(count, sum)).collect()
        };
        self.rows().map(shares).collect()
    }

    fn row(&self, row: usize) -> &[u64] {
        &self.counts[row * self.classes.len()..][..self.classes.len()]
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        let side = self.classes.len();
        (self.counts.iter().enumerate())
            .filter(|&(_, &count)| count > 0)
            .map(move |(position, &count)| Cell {
                actual: position / side,
                predicted: position % side,
                count,
            })
    }
}

/// No count exceeds the total, so this one check covers every sum.
fn checked_total(start: u64, counts: impl IntoIterator<Item = u64>) -> Result<u64> {
    let total = counts.into_iter().try_fold(start, u64::checked_add);
    total.ok_or_else(|| Error::Numerical("the total count overflows 64 bits".into()))
}
