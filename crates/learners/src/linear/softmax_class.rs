use std::collections::VecDeque;

use core_types::{Result, check};
use serde::{Deserialize, Serialize};

use crate::{setting, symmetric::dot};

/// What online logistic regression keeps for one class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SoftmaxClass {
    pub rows_seen: u64,
    /// On the standardised columns, then the intercept.
    pub weights: Vec<f64>,
    /// A moving average of the weights, free of the jitter of the last few steps.
    pub averages: Vec<f64>,
    /// AdaGrad's sum of squared gradients for each weight.
    squared_gradients: Vec<f64>,
    /// The latest rows of the class, oldest first.
    pub recent: VecDeque<Vec<f64>>,
}

impl SoftmaxClass {
    pub fn new(width: usize) -> Self {
        Self {
            rows_seen: 0,
            weights: vec![0.0; width + 1],
            averages: vec![0.0; width + 1],
            // Starting above 0 keeps a first tiny gradient from causing a full step.
            squared_gradients: vec![1.0; width + 1],
            recent: VecDeque::new(),
        }
    }

    pub fn check(&self, width: usize) -> Result<()> {
        for weights in [&self.weights, &self.averages] {
            check::count("weights", width + 1, weights.len())?;
            check::finite_values("the list of weights", weights)?;
        }
        check::count("gradient sums", width + 1, self.squared_gradients.len())?;
        for &sum in &self.squared_gradients {
            setting::positive("a gradient sum", sum)?;
        }
        (self.recent.iter()).try_for_each(|row| check::model_input(core_types::row(row), width))
    }

    pub fn remember(&mut self, row: &[f64], memory: usize) {
        self.rows_seen = self.rows_seen.saturating_add(1);
        self.recent.push_back(row.to_vec());
        self.recent
            .drain(..self.recent.len().saturating_sub(memory));
    }

    pub fn average(&mut self, share: f64) {
        for (average, weight) in self.averages.iter_mut().zip(&self.weights) {
            *average += share * (weight - *average);
        }
    }

    /// One AdaGrad step, where `error` is this class's probability less its truth.
    pub fn descend(&mut self, features: &[f64], error: f64, rate: f64, shrink: f64) {
        let intercept = self.weights.len() - 1;
        let state = self.weights.iter_mut().zip(&mut self.squared_gradients);
        for (index, ((weight, sum), feature)) in state.zip(features).enumerate() {
            let penalty = if index == intercept { 0.0 } else { shrink };
            let gradient = error * feature + penalty * *weight;
            *sum += gradient * gradient;
            *weight -= rate * gradient / sum.sqrt();
        }
    }
}

/// The probability of each class for standardised features that end in a 1.
pub(super) fn probabilities<'a>(
    weights: impl Iterator<Item = &'a Vec<f64>>,
    features: &[f64],
) -> Vec<f64> {
    let mut shares: Vec<f64> = weights.map(|weights| dot(weights, features)).collect();
    let largest = shares.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    shares.iter_mut().for_each(|s| *s = (*s - largest).exp());
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|s| *s /= total);
    shares
}
