//! Measures of how well scores rank positives above negatives.

use core_types::check;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Float, Result, input};

/// The area under the ROC curve: the chance that a positive scores above a negative, a tie
/// counting half. It is `None` when `actual` holds one class only.
///
/// ```
/// use measures::auc;
///
/// assert_eq!(auc(&[0.1, 0.4, 0.35, 0.8], &[false, false, true, true])?, Some(0.75));
/// assert_eq!(auc(&[0.1, 0.4], &[true, true])?, None);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// If the lists are empty or differ in length, or a score is not finite.
#[doc(alias = "roc_auc_score")]
pub fn auc<T: Float>(scores: &[T], actual: &[bool]) -> Result<Option<f64>> {
    Ok(Ranking::new(scores, actual)?.auc())
}

/// The ROC curve, which also gives partial AUCs. It is `None` when `actual` holds one class only.
///
/// ```
/// let curve = measures::roc_curve(&[0.1, 0.4, 0.35, 0.8], &[false, false, true, true])?.unwrap();
/// assert_eq!(curve.points().len(), 5);
/// assert_eq!(curve.partial_auc(0.5)?, 0.25);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`auc`].
pub fn roc_curve<T: Float>(scores: &[T], actual: &[bool]) -> Result<Option<RocCurve>> {
    Ok(Ranking::new(scores, actual)?.curve())
}

/// The precision at each distinct score, averaged by the recall gained there, with no
/// interpolation. It is `None` when there is no positive.
///
/// # Errors
/// As [`auc`].
pub fn average_precision<T: Float>(scores: &[T], actual: &[bool]) -> Result<Option<f64>> {
    Ok(Ranking::new(scores, actual)?.average_precision())
}

/// The mean over the labels of each one's [`average_precision`], as scikit-learn's macro average.
///
/// `scores` and `actual` have a row for each observation and a value for each label. A label that
/// no row has is left out, and with none left it is `None`.
///
/// ```
/// let scores = [[0.1, 0.9], [0.4, 0.2], [0.35, 0.3], [0.8, 0.1]];
/// let actual = [[false, true], [false, false], [true, false], [true, false]];
/// let mean = measures::mean_average_precision(&scores, &actual)?.unwrap();
/// assert!((mean - 11.0 / 12.0).abs() < 1e-12);
/// # Ok::<(), measures::Error>(())
/// ```
///
/// # Errors
/// As [`auc`], and if the rows differ in length.
#[doc(alias = "mAP")]
pub fn mean_average_precision<T: Float>(
    scores: &[impl AsRef<[T]>],
    actual: &[impl AsRef<[bool]>],
) -> Result<Option<f64>> {
    crate::input::paired(scores.len(), actual.len())?;
    let labels = scores[0].as_ref().len();
    let mut lengths = scores
        .iter()
        .map(|row| row.as_ref().len())
        .chain(actual.iter().map(|row| row.as_ref().len()));
    lengths
        .try_for_each(|length| core_types::check::count("labels in each row", labels, length))?;
    let mut precisions = Vec::new();
    for label in 0..labels {
        let column = Vec::from_iter(scores.iter().map(|row| row.as_ref()[label]));
        precisions.extend(average_precision(
            &column,
            &Vec::from_iter(actual.iter().map(|row| row.as_ref()[label])),
        )?);
    }
    Ok((!precisions.is_empty()).then(|| precisions.iter().sum::<f64>() / precisions.len() as f64))
}

/// The rates when every score from `threshold` up is called positive.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RocPoint {
    /// The lowest score that is called positive; infinite at the first point, which is stored as
    /// nothing, since JSON has no infinity.
    #[serde(
        serialize_with = "store_threshold",
        deserialize_with = "load_threshold"
    )]
    pub threshold: f64,
    /// The share of negatives that are called positive.
    pub false_positive_rate: f64,
    /// The share of positives that are called positive.
    pub true_positive_rate: f64,
}

fn store_threshold<S: Serializer>(threshold: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    threshold
        .is_finite()
        .then_some(threshold)
        .serialize(serializer)
}

fn load_threshold<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
}

/// A receiver operating characteristic, from [`roc_curve`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredCurve")]
pub struct RocCurve {
    points: Vec<RocPoint>,
    auc: f64,
}

#[derive(Deserialize)]
struct StoredCurve {
    points: Vec<RocPoint>,
    auc: f64,
}

impl TryFrom<StoredCurve> for RocCurve {
    type Error = Error;

    fn try_from(StoredCurve { points, auc }: StoredCurve) -> Result<Self> {
        let rates = |point: &RocPoint| [point.false_positive_rate, point.true_positive_rate];
        let follows = |a: &RocPoint, b: &RocPoint| {
            a.threshold > b.threshold && rates(a).iter().zip(rates(b)).all(|(a, b)| *a <= b)
        };
        let ends = (points.first().map(rates), points.last().map(rates));
        if ends != (Some([0.0; 2]), Some([1.0; 2])) || !points.is_sorted_by(follows) {
            let expected = "one that rises from (0, 0) to (1, 1) as its threshold falls";
            return Err(Error::invalid("the curve", "out of order", expected));
        }
        let auc = input::probability(auc)?;
        Ok(Self { points, auc })
    }
}

impl RocCurve {
    /// The point (0, 0), then one point for each distinct score, falling, up to (1, 1).
    pub fn points(&self) -> &[RocPoint] {
        &self.points
    }

    /// The area under the whole curve, as [`auc`] gives it.
    pub fn auc(&self) -> f64 {
        self.auc
    }

    /// The area under the curve up to the false positive rate `max_fpr`: at most `max_fpr`.
    ///
    /// # Errors
    /// Unless `max_fpr` is above 0 and at most 1.
    pub fn partial_auc(&self, max_fpr: f64) -> Result<f64> {
        if !(max_fpr > 0.0 && max_fpr <= 1.0) {
            let what = "the largest false positive rate";
            return Err(Error::invalid(what, max_fpr, "above 0 and at most 1"));
        }
        let mut area = 0.0;
        for (from, to) in self.points.iter().zip(&self.points[1..]) {
            let width = to.false_positive_rate.min(max_fpr) - from.false_positive_rate;
            if width > 0.0 {
                let covered = width / (to.false_positive_rate - from.false_positive_rate);
                let rise = covered * (to.true_positive_rate - from.true_positive_rate);
                area += width * (from.true_positive_rate + rise / 2.0);
            }
        }
        Ok(area)
    }

    /// [`RocCurve::partial_auc`] rescaled so that chance is 0.5 and a perfect ranking is 1
    /// (McClish's correction), as scikit-learn's `roc_auc_score(max_fpr=…)` gives it.
    ///
    /// # Errors
    /// Unless `max_fpr` is above 0 and at most 1.
    pub fn standardised_partial_auc(&self, max_fpr: f64) -> Result<f64> {
        let chance = max_fpr * max_fpr / 2.0;
        Ok(0.5 + 0.5 * (self.partial_auc(max_fpr)? - chance) / (max_fpr - chance))
    }
}

/// The scores of each class, sorted apart: bare integers sort much faster than labelled floats.
struct Ranking {
    keys: Vec<i64>,
    positives: usize,
}

impl Ranking {
    fn new<T: Float>(scores: &[T], actual: &[bool]) -> Result<Self> {
        input::paired(scores.len(), actual.len())?;
        let positives = actual.iter().filter(|&&positive| positive).count();
        let mut keys = vec![0; scores.len()];
        let (mut next_positive, mut next_negative) = (0, positives);
        let mut finite = true;
        for (score, &positive) in scores.iter().zip(actual) {
            finite &= score.is_finite();
            // Adding 0 turns −0 into +0, so that the two tie.
            let key = flip_negative((score.as_f64() + 0.0).to_bits() as i64);
            keys[std::hint::select_unpredictable(positive, next_positive, next_negative)] = key;
            next_positive += usize::from(positive);
            next_negative += usize::from(!positive);
        }
        if !finite {
            check::finite_values("the list of scores", scores)?;
        }
        keys[..positives].sort_unstable();
        keys[positives..].sort_unstable();
        Ok(Self { keys, positives })
    }

    fn auc(&self) -> Option<f64> {
        let (positives, negatives) = self.keys.split_at(self.positives);
        let (mut below, mut not_above) = (0, 0);
        let mut half_wins = 0_u128;
        for &score in positives {
            while negatives
                .get(not_above)
                .is_some_and(|&other| other <= score)
            {
                not_above += 1;
            }
            if not_above == 0 || negatives[not_above - 1] < score {
                below = not_above;
            }
            while below < not_above && negatives[below] < score {
                below += 1;
            }
            half_wins += (below + not_above) as u128;
        }
        let pairs = positives.len() as f64 * negatives.len() as f64;
        (pairs > 0.0).then(|| half_wins as f64 / (2.0 * pairs))
    }

    /// Each distinct score, falling, with how many positives and negatives reach it.
    fn thresholds(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let (mut positives, mut negatives) = self.keys.split_at(self.positives);
        let (mut true_positives, mut false_positives) = (0, 0);
        std::iter::from_fn(move || {
            let key = *positives.last().max(negatives.last())?;
            true_positives += take_trailing(&mut positives, key);
            false_positives += take_trailing(&mut negatives, key);
            let threshold = f64::from_bits(flip_negative(key) as u64);
            Some((threshold, true_positives as f64, false_positives as f64))
        })
    }

    fn curve(&self) -> Option<RocCurve> {
        let auc = self.auc()?;
        let negatives = self.keys.len() - self.positives;
        let points = std::iter::once((f64::INFINITY, 0.0, 0.0))
            .chain(self.thresholds())
            .map(|(threshold, true_positives, false_positives)| RocPoint {
                threshold,
                false_positive_rate: false_positives / negatives as f64,
                true_positive_rate: true_positives / self.positives as f64,
            })
            .collect();
        Some(RocCurve { points, auc })
    }

    fn average_precision(&self) -> Option<f64> {
        let (mut sum, mut recalled) = (0.0, 0.0);
        for (_, true_positives, false_positives) in self.thresholds() {
            let precision = true_positives / (true_positives + false_positives);
            sum += (true_positives - recalled) * precision;
            recalled = true_positives;
        }
        (recalled > 0.0).then(|| sum / recalled)
    }
}

/// Turns a float's bits into an integer that sorts as the float does, and back again.
#[inline]
fn flip_negative(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

fn take_trailing(keys: &mut &[i64], key: i64) -> usize {
    let count = keys.iter().rev().take_while(|&&other| other == key).count();
    *keys = &keys[..keys.len() - count];
    count
}
