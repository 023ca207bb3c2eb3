//! The figures of a regressor.

use clip_features::Result;
use model_runtime::Answer;

use super::targets::numbers;
use crate::examples::Examples;
use crate::validation::share;

/// How well a regressor did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RegressorScores {
    /// The mean size of the errors.
    pub mean_absolute_error: f64,
    /// The root of their mean square.
    pub rmse: f64,
    /// The share of the variance that it explains; `None` if the true numbers are all the same.
    pub r2: Option<f64>,
    /// The mean size of the errors of always answering the median of the training numbers.
    pub constant_error: f64,
    /// The share of the true numbers that lie within their answer's interval.
    pub interval_coverage: f64,
    /// The true number of each example.
    pub actual: Vec<f64>,
}

impl RegressorScores {
    /// The scores, and whether each interval holds its number. `constants` has the training median
    /// of the model behind each answer.
    pub(crate) fn new(
        examples: &Examples,
        answers: &[Answer],
        constants: &[f64],
    ) -> Result<(Self, Vec<bool>)> {
        let (actual, estimates) = (
            numbers(examples),
            answers.iter().filter_map(Answer::regression),
        );
        let values = Vec::from_iter(estimates.clone().map(|estimate| estimate.value));
        let covered = Vec::from_iter(
            estimates
                .zip(&actual)
                .map(|(estimate, &number)| estimate.covers(number)),
        );
        let scores = Self {
            mean_absolute_error: measures::mean_absolute_error(&values, &actual)?,
            rmse: measures::rmse(&values, &actual)?,
            r2: measures::r_squared(&values, &actual)?,
            constant_error: measures::mean_absolute_error(constants, &actual)?,
            interval_coverage: share(covered.iter().copied()).unwrap_or_default(),
            actual,
        };
        Ok((scores, covered))
    }

    pub(crate) fn metrics(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("mean_absolute_error", Some(self.mean_absolute_error)),
            ("rmse", Some(self.rmse)),
            ("r2", self.r2),
            ("constant_error", Some(self.constant_error)),
            ("interval_coverage", Some(self.interval_coverage)),
        ]
    }
}
