use core_types::{
    AsMatrix, ColumnChange, Error, Fit, Float, Label, Matrix, PartialFit, Predict, PredictProba,
    Result, check,
};
use serde::{Deserialize, Serialize};

use super::softmax_class::{SoftmaxClass, probabilities};
use crate::{classes, draws::Draws, setting, table::Table};

/// How many remembered rows are rehearsed after each new row.
const REHEARSALS: usize = 4;

/// The average of the weights spans about the last tenth of the rows, and at most this many.
const LONGEST_AVERAGE: f64 = 100.0;

/// A standardised value is cut off here, so that no score can overflow.
const FARTHEST: f64 = 1e100;

/// The settings of [`OnlineLogisticRegression`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct OnlineLogisticRegressionParams {
    learning_rate: f64,
    alpha: f64,
    memory: usize,
    seed: u64,
}

impl Default for OnlineLogisticRegressionParams {
    fn default() -> Self {
        Self {
            learning_rate: 1.0,
            alpha: 1.0,
            memory: 64,
            seed: 0,
        }
    }
}

impl OnlineLogisticRegressionParams {
    /// The greatest length of one step of a class's weights, above 0 and at most 1,000.
    /// The default is 1.
    pub fn learning_rate(mut self, rate: f64) -> Self {
        self.learning_rate = rate;
        self
    }

    /// The weight of `½‖w‖²` against the log loss summed over the rows so far, from 0 to 10¹²
    /// (scikit-learn's `1 / C` on standardised columns). The default is 1.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.alpha = alpha;
        self
    }

    /// How many of each class's latest rows the model keeps to rehearse. The default is 64.
    /// With 0 it holds no training rows, and needs the classes to arrive well mixed.
    pub fn memory(mut self, rows: usize) -> Self {
        self.memory = rows;
        self
    }

    /// The seed for the choice of rows to rehearse. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    fn check(&self) -> Result<()> {
        let (rate, alpha) = (self.learning_rate, self.alpha);
        let expected = "a number above 0 and at most 1000";
        setting::require(
            rate > 0.0 && rate <= 1e3,
            "the learning rate",
            rate,
            expected,
        )?;
        let expected = "a number from 0 to 1e12";
        setting::require((0.0..=1e12).contains(&alpha), "alpha", alpha, expected)
    }
}

impl<T: Float, L: Label> Fit<T, L> for OnlineLogisticRegressionParams {
    type Model = OnlineLogisticRegression<L>;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<Self::Model> {
        self.check()?;
        let x = Table::training(x)?;
        let state = State {
            params: self.clone(),
            rows_seen: 0,
            rows_averaged: 0,
            means: vec![0.0; x.width()],
            sums_of_squares: vec![0.0; x.width()],
            classes: Vec::new(),
        };
        let labels = Vec::new();
        let mut model = OnlineLogisticRegression { labels, state };
        model.learn(&x, y)?;
        Ok(model)
    }
}

/// Multinomial logistic regression that learns row by row, and takes new classes as they come.
///
/// Columns are standardised by their running means and deviations and the weights follow
/// AdaGrad, so the units of the columns do not matter. Predictions use a short moving average of
/// the weights. After each row the model rehearses a few
/// [remembered rows](OnlineLogisticRegressionParams::memory), which keeps a long run of one class
/// from erasing the others. Those rows are saved with the model.
///
/// Any split of the rows into batches, with or without saving and loading in between, gives the
/// same model bit for bit.
///
/// ```
/// use learners::{Fit, OnlineLogisticRegression, PartialFit, Predict, rows};
///
/// let hertz = rows(&[50.0, 900.0, 60.0, 950.0], 1)?;
/// let mut model = OnlineLogisticRegression::params().fit(&hertz, &["hum", "whine", "hum", "whine"])?;
/// model.partial_fit(&rows(&[4000.0, 4200.0, 4100.0], 1)?, &["hiss"; 3])?;
/// assert_eq!(model.classes(), ["hiss", "hum", "whine"]);
/// assert_eq!(model.predict_one(&[4050.0])?, "hiss");
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    try_from = "Stored<L>",
    bound(deserialize = "L: Label + Deserialize<'de>")
)]
pub struct OnlineLogisticRegression<L> {
    labels: Vec<L>,
    state: State,
}

#[derive(Deserialize)]
struct Stored<L> {
    labels: Vec<L>,
    state: State,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct State {
    params: OnlineLogisticRegressionParams,
    rows_seen: u64,
    /// The rows since the newest class came. Earlier weights would only hold that class back.
    rows_averaged: u64,
    means: Vec<f64>,
    sums_of_squares: Vec<f64>,
    classes: Vec<SoftmaxClass>,
}

impl State {
    fn learn(&mut self, row: &[f64], class: usize) {
        self.rows_seen = self.rows_seen.saturating_add(1);
        let moments = self.means.iter_mut().zip(&mut self.sums_of_squares);
        for ((mean, sum), value) in moments.zip(row) {
            let gap = value - *mean;
            *mean += gap / self.rows_seen as f64;
            *sum += gap * (value - *mean);
        }
        self.classes[class].remember(row, self.params.memory);
        let scales = self.scales();
        self.descend(&self.features(row, &scales), class);

        // A stream for each row leaves no generator state to save.
        let mut draws = Draws::new(self.params.seed, self.rows_seen);
        for _ in 0..REHEARSALS {
            // Drawing a class by its frequency keeps the probabilities true to the base rates.
            let frequencies = self.classes.iter().map(|c| c.rows_seen as f64);
            let class = draws.weighted(frequencies, self.rows_seen as f64);
            let recent = &self.classes[class].recent;
            if let Some(row) = recent.get(draws.below(recent.len())) {
                self.descend(&self.features(row, &scales), class);
            }
        }

        let span = (1.0 + self.rows_averaged as f64 / 9.0).min(LONGEST_AVERAGE);
        self.classes
            .iter_mut()
            .for_each(|c| c.average(span.recip()));
        self.rows_averaged = self.rows_averaged.saturating_add(1);
    }

    fn descend(&mut self, features: &[f64], actual: usize) {
        let rate = self.params.learning_rate / (features.len() as f64).sqrt();
        let shrink = self.params.alpha / self.rows_seen as f64;
        let shares = probabilities(self.classes.iter().map(|c| &c.weights), features);
        for (index, (class, share)) in self.classes.iter_mut().zip(shares).enumerate() {
            class.descend(features, share - f64::from(index == actual), rate, shrink);
        }
    }

    /// One over each column's deviation, or 0 for a column that has been constant.
    fn scales(&self) -> Vec<f64> {
        let scale = |(sum, mean): (&f64, &f64)| {
            let deviation = (sum / self.rows_seen as f64).sqrt();
            let varies = deviation > 4.0 * f64::EPSILON * mean.abs();
            if varies { deviation.recip() } else { 0.0 }
        };
        self.sums_of_squares
            .iter()
            .zip(&self.means)
            .map(scale)
            .collect()
    }

    fn features(&self, row: &[f64], scales: &[f64]) -> Vec<f64> {
        (row.iter().zip(&self.means).zip(scales))
            .map(|((value, mean), scale)| ((value - mean) * scale).clamp(-FARTHEST, FARTHEST))
            .chain([1.0])
            .collect()
    }

    fn shares(&self, x: &Table) -> Vec<Vec<f64>> {
        let scales = self.scales();
        let averages = || self.classes.iter().map(|c| &c.averages);
        let shares = |row| probabilities(averages(), &self.features(row, &scales));
        x.rows().map(shares).collect()
    }
}

impl<L: Label> TryFrom<Stored<L>> for OnlineLogisticRegression<L> {
    type Error = Error;

    fn try_from(Stored { labels, state }: Stored<L>) -> Result<Self> {
        let width = state.means.len();
        state.params.check()?;
        classes::check_sorted(&labels)?;
        setting::at_least_one("the number of columns", width)?;
        setting::positive("the number of rows seen", state.rows_seen as f64)?;
        check::count("classes", labels.len(), state.classes.len())?;
        check::count("sums of squares", width, state.sums_of_squares.len())?;
        check::finite_values("the list of means", &state.means)?;
        for &sum in &state.sums_of_squares {
            setting::non_negative("a sum of squares", sum)?;
        }
        state.classes.iter().try_for_each(|c| c.check(width))?;
        Ok(Self { labels, state })
    }
}

// On one concrete type, so that the call needs no label type: `fit` finds it.
impl OnlineLogisticRegression<()> {
    /// The default settings, for labels of any type.
    pub fn params() -> OnlineLogisticRegressionParams {
        OnlineLogisticRegressionParams::default()
    }
}

impl<L: Label> OnlineLogisticRegression<L> {
    /// The classes met so far, in rising order. A new class may take any place in it.
    pub fn classes(&self) -> &[L] {
        &self.labels
    }

    /// How many rows the model has learned from.
    pub fn rows_seen(&self) -> u64 {
        self.state.rows_seen
    }

    fn learn(&mut self, x: &Table, y: &[L]) -> Result<()> {
        x.check_targets(y.len())?;
        for (row, label) in x.rows().zip(y) {
            let class = self.labels.binary_search(label).unwrap_or_else(|place| {
                self.labels.insert(place, label.clone());
                (self.state.classes).insert(place, SoftmaxClass::new(x.width()));
                self.state.rows_averaged = 0;
                place
            });
            self.state.learn(row, class);
        }
        Ok(())
    }

    fn input<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Table> {
        Table::input(x, self.state.means.len())
    }
}

impl<T: Float, L: Label> PartialFit<T, L> for OnlineLogisticRegression<L> {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[L]) -> Result<()> {
        self.learn(&self.input(x)?, y)
    }

    fn follow_columns(&mut self, change: &ColumnChange) -> bool {
        let state = &mut self.state;
        let Some(columns) = change.rescalings(state.means.len()) else {
            return false;
        };
        // The weights are on standardised columns, which no rescaling changes.
        let remembered = state.classes.iter_mut().flat_map(|class| &mut class.recent);
        for row in remembered.chain([&mut state.means]) {
            (row.iter_mut().zip(columns)).for_each(|(value, c)| *value = c.apply(*value));
        }
        for (sum, column) in state.sums_of_squares.iter_mut().zip(columns) {
            *sum = *sum * column.factor * column.factor;
        }
        true
    }
}

impl<T: Float, L: Label> Predict<T> for OnlineLogisticRegression<L> {
    type Output = L;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<L>> {
        let shares = self.state.shares(&self.input(x)?);
        Ok(classes::most_likely(&self.labels, &shares))
    }
}

impl<T: Float, L: Label> PredictProba<T> for OnlineLogisticRegression<L> {
    fn classes(&self) -> &[L] {
        &self.labels
    }

    fn predict_proba(&self, x: &dyn AsMatrix<T>) -> Result<Matrix<T>> {
        let shares = self.state.shares(&self.input(x)?);
        Ok(classes::share_matrix(self.labels.len(), &shares))
    }
}
