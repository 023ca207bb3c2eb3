use std::sync::OnceLock;

use core_types::{AsMatrix, ColumnChange, Error, Fit, Float, PartialFit, Predict, Result, check};
use faer::Mat;
use serde::{Deserialize, Serialize};

use super::affine::Affine;
use crate::symmetric::{dot, solve};
use crate::{setting, table::Table};

/// The settings of [`OnlineLinearRegression`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct OnlineLinearRegressionParams {
    alpha: f64,
    half_life: Option<f64>,
}

impl Default for OnlineLinearRegressionParams {
    fn default() -> Self {
        Self {
            alpha: 1e-3,
            half_life: None,
        }
    }
}

impl OnlineLinearRegressionParams {
    /// The ridge penalty on the coefficients of the standardised columns. The default is 0.001.
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.alpha = alpha;
        self
    }

    /// Halves a row's weight for every `rows` rows that follow it, to track a relation that
    /// drifts. By default all rows weigh the same.
    pub fn half_life(mut self, rows: f64) -> Self {
        self.half_life = Some(rows);
        self
    }

    fn check(&self) -> Result<()> {
        setting::non_negative("alpha", self.alpha)?;
        (self.half_life).map_or(Ok(()), |rows| setting::positive("the half-life", rows))
    }
}

impl<T: Float> Fit<T, T> for OnlineLinearRegressionParams {
    type Model = OnlineLinearRegression;

    fn fit(&self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<Self::Model> {
        self.check()?;
        let x = Table::training(x)?;
        let mut state = State {
            params: self.clone(),
            rows_seen: 0,
            weight: 0.0,
            means: vec![0.0; x.width() + 1],
            scatter: vec![0.0; triangle(x.width() + 1)],
        };
        state.learn(&x, &x.targets(y)?);
        state.try_into()
    }
}

/// Linear regression that learns row by row, exactly.
///
/// It keeps the running means and co-moments of the columns and the target, so its answer is
/// that of ridge regression on all the rows so far, standardised. There is no learning rate, and
/// the units of the columns do not matter. Any split of the rows into batches, with or without
/// saving and loading in between, gives the same model bit for bit.
///
/// For `d` columns, memory and the time to learn a row grow as `d²`. The first prediction after
/// learning solves a `d × d` system.
///
/// ```
/// use learners::{Fit, OnlineLinearRegression, PartialFit, Predict, row};
///
/// let mut model = OnlineLinearRegression::params().fit(&row(&[1e6]), &[3.0])?;
/// model.partial_fit(&row(&[2e6]), &[5.0])?;
/// assert!((model.predict_one(&[3e6_f64])? - 7.0).abs() < 0.01);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "State", into = "State")]
pub struct OnlineLinearRegression {
    state: State,
    solution: OnceLock<Affine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct State {
    params: OnlineLinearRegressionParams,
    rows_seen: u64,
    weight: f64,
    /// Of the columns, then of the target.
    means: Vec<f64>,
    /// The lower triangle of the centred sums of products, row by row.
    scatter: Vec<f64>,
}

fn triangle(side: usize) -> usize {
    side * (side + 1) / 2
}

impl State {
    fn width(&self) -> usize {
        self.means.len() - 1
    }

    fn learn(&mut self, x: &Table, y: &[f64]) {
        let decay = (self.params.half_life).map_or(1.0, |rows| (-1.0 / rows).exp2());
        let mut gaps = vec![0.0; self.means.len()];
        for (row, target) in x.rows().zip(y) {
            let earlier = self.weight * decay;
            self.weight = earlier + 1.0;
            self.rows_seen = self.rows_seen.saturating_add(1);
            let values = row.iter().chain([target]);
            for ((gap, mean), value) in gaps.iter_mut().zip(&mut self.means).zip(values) {
                *gap = value - *mean;
                let moved = *mean + *gap / self.weight;
                // A mean that rounding keeps just short of a column that has become constant
                // would feed it a false variance for ever.
                let stuck = moved == *mean && gap.abs() <= 1e-12 * value.abs();
                *mean = if stuck { *value } else { moved };
            }
            for (i, gap) in gaps.iter().enumerate() {
                let scaled = gap * (earlier / self.weight);
                for (sum, other) in self.scatter[triangle(i)..].iter_mut().zip(&gaps[..=i]) {
                    *sum = *sum * decay + scaled * other;
                }
            }
        }
    }

    fn solve(&self) -> Result<Affine> {
        let width = self.width();
        // A penalty on standardised coefficients is one in proportion to each column's variance.
        let inflation = 1.0 + self.params.alpha / self.weight;
        let varies = |i: usize| {
            let rounding = 4.0 * f64::EPSILON * self.means[i];
            self.scatter[triangle(i) + i] > self.weight * rounding * rounding
        };
        let system = Mat::from_fn(width, width, |i, j| match i.cmp(&j) {
            std::cmp::Ordering::Equal if varies(i) => self.scatter[triangle(i) + i] * inflation,
            std::cmp::Ordering::Greater => self.scatter[triangle(i) + j],
            _ => 0.0,
        });
        let coefficients = solve(system.as_ref(), &self.scatter[triangle(width)..][..width])?;
        let intercept = self.means[width] - dot(&self.means, &coefficients);
        Affine::new(coefficients, intercept)
    }
}

impl TryFrom<State> for OnlineLinearRegression {
    type Error = Error;

    fn try_from(state: State) -> Result<Self> {
        state.params.check()?;
        setting::positive("the weight of the rows", state.weight)?;
        let side = state.means.len();
        setting::at_least_one("the number of columns", side.saturating_sub(1))?;
        check::count("co-moments", triangle(side), state.scatter.len())?;
        check::finite_values("the list of means", &state.means)?;
        check::finite_values("the list of co-moments", &state.scatter)?;
        for i in 0..side {
            setting::non_negative("a sum of squares", state.scatter[triangle(i) + i])?;
        }
        let solution = OnceLock::new();
        Ok(Self { state, solution })
    }
}

impl From<OnlineLinearRegression> for State {
    fn from(model: OnlineLinearRegression) -> Self {
        model.state
    }
}

impl PartialEq for OnlineLinearRegression {
    fn eq(&self, other: &Self) -> bool {
        self.state == other.state
    }
}

impl OnlineLinearRegression {
    /// The default settings.
    pub fn params() -> OnlineLinearRegressionParams {
        OnlineLinearRegressionParams::default()
    }

    /// How many rows the model has learned from.
    pub fn rows_seen(&self) -> u64 {
        self.state.rows_seen
    }

    /// One coefficient a column, in the columns' own units.
    ///
    /// # Errors
    /// If solving for them overflows.
    pub fn coefficients(&self) -> Result<&[f64]> {
        Ok(&self.solution()?.coefficients)
    }

    /// The prediction for a row of zeros.
    ///
    /// # Errors
    /// As [`Self::coefficients`].
    pub fn intercept(&self) -> Result<f64> {
        Ok(self.solution()?.intercept)
    }

    fn solution(&self) -> Result<&Affine> {
        if let Some(solution) = self.solution.get() {
            return Ok(solution);
        }
        let solution = self.state.solve()?;
        Ok(self.solution.get_or_init(|| solution))
    }
}

impl<T: Float> PartialFit<T, T> for OnlineLinearRegression {
    fn partial_fit(&mut self, x: &dyn AsMatrix<T>, y: &[T]) -> Result<()> {
        let x = Table::input(x, self.state.width())?;
        self.state.learn(&x, &x.targets(y)?);
        self.solution.take();
        Ok(())
    }

    fn follow_columns(&mut self, change: &ColumnChange) -> bool {
        let Some(columns) = change.rescalings(self.state.width()) else {
            return false;
        };
        // The target, which comes last, stays as it is.
        let factor = |i: usize| columns.get(i).map_or(1.0, |column| column.factor);
        for i in 0..=columns.len() {
            for (j, sum) in self.state.scatter[triangle(i)..][..=i]
                .iter_mut()
                .enumerate()
            {
                *sum = *sum * factor(i) * factor(j);
            }
        }
        (self.state.means.iter_mut().zip(columns)).for_each(|(mean, c)| *mean = c.apply(*mean));
        self.solution.take();
        true
    }
}

impl<T: Float> Predict<T> for OnlineLinearRegression {
    type Output = T;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        self.solution()?.predict(x)
    }
}
