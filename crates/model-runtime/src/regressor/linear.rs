//! A weighted sum of standardised features.

use core_types::{Result, check};
use serde::{Deserialize, Serialize};

use super::regression::Regression;
use crate::standardiser::Standardiser;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Regressor {
    pub standardiser: Standardiser,
    pub line: Line,
    /// The range that estimates are kept within, where held-out examples showed that to help.
    pub bounds: Option<[f64; 2]>,
    /// Half the width of the interval.
    pub margin: f64,
    /// The median of the training targets: the best answer that does not listen.
    pub constant: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    pub weights: Vec<f64>,
    pub intercept: f64,
}

impl Line {
    pub fn at(&self, standardised: &[f32]) -> f64 {
        let terms = standardised.iter().zip(&self.weights);
        self.intercept + terms.map(|(&x, weight)| f64::from(x) * weight).sum::<f64>()
    }
}

impl Regressor {
    pub fn estimate(&self, features: &[f32]) -> Result<Regression> {
        check::count("weights", features.len(), self.line.weights.len())?;
        let value = self.line.at(&self.standardiser.clipped(features.to_vec())?);
        check::finite_values("the regressor", &[value, self.margin, self.constant])?;
        let value = self
            .bounds
            .map_or(value, |[least, most]| value.max(least).min(most));
        Ok(Regression {
            value,
            low: value - self.margin,
            high: value + self.margin,
        })
    }
}
