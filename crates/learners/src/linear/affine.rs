use core_types::{AsMatrix, Error, Float, Result, check};
use serde::{Deserialize, Serialize};

use crate::{symmetric::dot, table::Table};

/// The map `x ↦ x·coefficients + intercept`, all finite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(super) struct Affine {
    pub coefficients: Vec<f64>,
    pub intercept: f64,
}

#[derive(Deserialize)]
struct Stored {
    coefficients: Vec<f64>,
    intercept: f64,
}

impl TryFrom<Stored> for Affine {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(stored.coefficients, stored.intercept)
    }
}

impl Affine {
    pub fn new(coefficients: Vec<f64>, intercept: f64) -> Result<Self> {
        let what = "the list of coefficients";
        if coefficients.is_empty() {
            return Err(Error::Empty { what });
        }
        check::finite_values(what, &coefficients)?;
        check::finite_values("the intercept", &[intercept])?;
        Ok(Self {
            coefficients,
            intercept,
        })
    }

    pub fn predict<T: Float>(&self, x: &dyn AsMatrix<T>) -> Result<Vec<T>> {
        let x = Table::input(x, self.coefficients.len())?;
        let answer = |row| T::cast(dot(row, &self.coefficients) + self.intercept);
        let answers: Vec<T> = x.rows().map(answer).collect();
        check::finite_values("the prediction", &answers)?;
        Ok(answers)
    }
}
