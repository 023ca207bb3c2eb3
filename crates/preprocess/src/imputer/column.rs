//! What the imputer knows about each column, and the work of one round on one column.

use core_types::{Error, Float, Matrix, Predict, Result, check};
use serde::{Deserialize, Serialize};

use super::categorical::categories;
use crate::moments::Moments;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Column {
    /// What a hole holds before the first round.
    pub start: f64,
    /// The largest change of a filled value that counts as settled.
    pub settled_within: f64,
    pub role: Role,
}

/// How a column helps to predict the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Role {
    /// Not at all: it was empty or constant in training.
    Unused,
    /// As it is.
    Number,
    /// As one indicator for each of these values.
    Categories(Vec<f64>),
}

impl Column {
    pub fn constant(value: f64) -> Self {
        Self {
            start: value,
            settled_within: 0.0,
            role: Role::Unused,
        }
    }

    pub fn numeric(moments: Moments, tolerance: f64) -> Self {
        Self {
            start: moments.mean,
            settled_within: tolerance * moments.deviation,
            role: Role::Number,
        }
    }

    /// Starts from the commonest value, the least among equals.
    pub fn categorical(values: impl Iterator<Item = f64> + Clone) -> Self {
        let categories = categories(values.clone());
        let mut counts = vec![0_usize; categories.len()];
        for value in values.filter(|value| !value.is_nan()) {
            counts[categories.partition_point(|&c| c < value)] += 1;
        }
        let mode = (1..counts.len()).fold(0, |m, i| if counts[i] > counts[m] { i } else { m });
        Self {
            start: categories[mode],
            settled_within: 0.0,
            role: Role::Categories(categories),
        }
    }
}

/// A matrix being filled, with the places of its holes.
pub(super) struct Filling<'a, T: Float> {
    columns: &'a [Column],
    pub values: Matrix<T>,
    /// For each column, the rows still to work on.
    pub holes: Vec<Vec<usize>>,
    /// For each row, whether a value has moved in this round.
    pub moved: Vec<bool>,
}

impl<'a, T: Float> Filling<'a, T> {
    pub fn new(columns: &'a [Column], mut values: Matrix<T>) -> Self {
        let mut holes = vec![Vec::new(); columns.len()];
        for (index, column) in columns.iter().enumerate() {
            for row in 0..values.nrows() {
                if values[(row, index)].as_f64().is_nan() {
                    values[(row, index)] = T::cast(column.start);
                    holes[index].push(row);
                }
            }
        }
        Self {
            columns,
            moved: vec![false; values.nrows()],
            values,
            holes,
        }
    }

    /// The given rows of every useful column but `target`.
    pub fn predictors(&self, target: usize, rows: &[usize]) -> Matrix<T> {
        let mut data = Vec::with_capacity(rows.len() * self.columns.len());
        for (index, column) in self.columns.iter().enumerate() {
            let values = rows.iter().map(|&row| self.values[(row, index)]);
            match &column.role {
                _ if index == target => {}
                Role::Unused => {}
                Role::Number => data.extend(values),
                Role::Categories(categories) => {
                    for category in categories.iter().map(|&c| T::cast(c)) {
                        data.extend(values.clone().map(|v| T::cast(f64::from(v == category))));
                    }
                }
            }
        }
        Matrix::from_vec(rows.len(), data.len() / rows.len(), data)
    }

    /// Replaces what the holes of one column hold with a model's predictions.
    pub fn refill(&mut self, column: usize, model: &impl Predict<T, Output = T>) -> Result<()> {
        let rows = &self.holes[column];
        if rows.is_empty() {
            return Ok(());
        }
        let predict = || {
            let answers = model.predict(&self.predictors(column, rows))?;
            check::count("predictions (one a row)", rows.len(), answers.len())?;
            Ok(answers)
        };
        let answers = predict().map_err(|error| in_column(column, error))?;
        for (&row, answer) in rows.iter().zip(answers) {
            let value = answer.as_f64();
            if !value.is_finite() {
                return Err(Error::NotFinite {
                    what: "the estimator's prediction",
                    row,
                    column,
                    value,
                });
            }
            let before = std::mem::replace(&mut self.values[(row, column)], answer);
            self.moved[row] |=
                (value - before.as_f64()).abs() > self.columns[column].settled_within;
        }
        Ok(())
    }
}

/// Names the column in an error from its estimator, whose own indices mean little to the caller.
pub(super) fn in_column(column: usize, error: Error) -> Error {
    let cause = match error {
        Error::Foreign(own) => own,
        other => other.into(),
    };
    Error::foreign(EstimatorError { column, cause })
}

#[derive(Debug, thiserror::Error)]
#[error("the estimator of column {column} failed: {cause}")]
struct EstimatorError {
    column: usize,
    #[source]
    cause: Box<dyn std::error::Error + Send + Sync>,
}
