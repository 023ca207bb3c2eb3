//! The rates that follow from a confusion matrix.

use super::ConfusionMatrix;
use crate::tally::Cell;

/// How to average a rate over the classes. Classes whose rate is undefined are left out, except
/// that a class which occurs and is never predicted has a precision of 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Average {
    /// Every class counts the same.
    #[doc(alias = "macro")]
    Unweighted,
    /// A class counts as often as it actually occurs.
    Weighted,
}

/// The counts and rates of one class against the rest. A rate of 0/0 is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClassScores {
    correct: u64,
    predicted: u64,
    actual: u64,
    total: u64,
}

impl ClassScores {
    pub(super) fn new(correct: u64, predicted: u64, actual: u64, total: u64) -> Self {
        Self {
            correct,
            predicted,
            actual,
            total,
        }
    }

    /// How often the class occurred.
    #[doc(alias = "support")]
    pub fn actual_count(&self) -> u64 {
        self.actual
    }

    /// How often the class was predicted.
    pub fn predicted_count(&self) -> u64 {
        self.predicted
    }

    /// How often it occurred and was predicted.
    pub fn true_positives(&self) -> u64 {
        self.correct
    }

    /// How often it neither occurred nor was predicted.
    pub fn true_negatives(&self) -> u64 {
        self.total - self.actual - self.false_positives()
    }

    /// How often it was predicted but did not occur: the false alarms.
    pub fn false_positives(&self) -> u64 {
        self.predicted - self.correct
    }

    /// How often it occurred but was not predicted: the misses.
    pub fn false_negatives(&self) -> u64 {
        self.actual - self.correct
    }

    /// `tp / (tp + fp)`.
    pub fn precision(&self) -> Option<f64> {
        rate(self.correct, self.predicted)
    }

    /// Leaving a missed class out of the mean would flatter the worst models.
    pub(super) fn precision_in_mean(&self) -> Option<f64> {
        self.precision().or((self.actual > 0).then_some(0.0))
    }

    /// `tp / (tp + fn)`: the sensitivity, or true positive rate.
    pub fn recall(&self) -> Option<f64> {
        rate(self.correct, self.actual)
    }

    /// `tn / (tn + fp)`: the true negative rate.
    pub fn specificity(&self) -> Option<f64> {
        rate(self.true_negatives(), self.total - self.actual)
    }

    /// `2tp / (2tp + fp + fn)`: the harmonic mean of precision and recall.
    pub fn f1(&self) -> Option<f64> {
        let mentions = self.predicted as f64 + self.actual as f64;
        (mentions > 0.0).then(|| 2.0 * self.correct as f64 / mentions)
    }
}

impl<L> ConfusionMatrix<L> {
    /// The scores of each class, in the order of [`ConfusionMatrix::classes`].
    pub fn per_class(&self) -> Vec<ClassScores> {
        self.margins().0
    }

    /// The share of right predictions; `None` while the matrix is empty.
    pub fn accuracy(&self) -> Option<f64> {
        rate(self.correct(), self.total)
    }

    /// The share of wrong predictions; `None` while the matrix is empty.
    #[doc(alias = "misclassification")]
    pub fn error_rate(&self) -> Option<f64> {
        rate(self.total - self.correct(), self.total)
    }

    /// The mean recall of the classes that occurred; `None` while the matrix is empty.
    pub fn balanced_accuracy(&self) -> Option<f64> {
        self.margins().balanced_accuracy()
    }

    /// Matthews' correlation coefficient; `None` unless two classes occurred and two were predicted.
    pub fn mcc(&self) -> Option<f64> {
        self.margins().mcc()
    }

    /// The mean of [`ClassScores::precision`]. A class that occurs but is never predicted counts as 0.
    pub fn mean_precision(&self, average: Average) -> Option<f64> {
        self.margins().mean(ClassScores::precision_in_mean, average)
    }

    /// The mean of [`ClassScores::recall`].
    pub fn mean_recall(&self, average: Average) -> Option<f64> {
        self.margins().mean(ClassScores::recall, average)
    }

    /// The mean of [`ClassScores::specificity`].
    pub fn mean_specificity(&self, average: Average) -> Option<f64> {
        self.margins().mean(ClassScores::specificity, average)
    }

    /// The mean of [`ClassScores::f1`].
    pub fn mean_f1(&self, average: Average) -> Option<f64> {
        self.margins().mean(ClassScores::f1, average)
    }

    pub(super) fn correct(&self) -> u64 {
        self.rows().enumerate().map(|(at, row)| row[at]).sum()
    }

    pub(super) fn margins(&self) -> Margins {
        Margins::new(self.classes.len(), self.cells())
    }
}

/// The diagonal and the row and column sums, which are all that the rates need.
pub(crate) struct Margins(pub(super) Vec<ClassScores>);

impl Margins {
    pub(crate) fn new(classes: usize, cells: impl IntoIterator<Item = Cell>) -> Self {
        let mut scores = vec![ClassScores::new(0, 0, 0, 0); classes];
        let mut total = 0;
        for cell in cells {
            total += cell.count;
            scores[cell.actual].actual += cell.count;
            scores[cell.predicted].predicted += cell.count;
            if cell.actual == cell.predicted {
                scores[cell.actual].correct += cell.count;
            }
        }
        scores.iter_mut().for_each(|class| class.total = total);
        Self(scores)
    }

    pub(crate) fn balanced_accuracy(&self) -> Option<f64> {
        self.mean(ClassScores::recall, Average::Unweighted)
    }

    pub(crate) fn mcc(&self) -> Option<f64> {
        // In integers, since the covariance is a small difference of large products.
        let sum = |factors: fn(&ClassScores) -> (u64, u64)| -> u128 {
            let product = |(a, b)| u128::from(a) * u128::from(b);
            self.0.iter().map(factors).map(product).sum()
        };
        let agreement = sum(|class| (class.correct, class.total));
        let chance = sum(|class| (class.predicted, class.actual));
        let spread = sum(|class| (class.predicted, class.total - class.predicted)) as f64
            * sum(|class| (class.actual, class.total - class.actual)) as f64;
        let sign = if agreement < chance { -1.0 } else { 1.0 };
        (spread > 0.0).then(|| sign * (agreement.abs_diff(chance) as f64 / spread.sqrt()).min(1.0))
    }

    pub(super) fn mean(
        &self,
        of: fn(&ClassScores) -> Option<f64>,
        average: Average,
    ) -> Option<f64> {
        let (mut sum, mut weights) = (0.0, 0.0);
        for class in &self.0 {
            let Some(rate) = of(class) else { continue };
            let weight = match average {
                Average::Unweighted => 1.0,
                Average::Weighted => class.actual as f64,
            };
            sum += weight * rate;
            weights += weight;
        }
        (weights > 0.0).then(|| sum / weights)
    }
}

pub(super) fn rate(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
