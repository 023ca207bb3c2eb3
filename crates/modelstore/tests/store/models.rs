//! Small models behind the core traits.

use core_types::{
    AsMatrix, Fit, FitUnsupervised, Matrix, PartialFit, PartialFitUnsupervised, Predict,
    PredictProba, Result, Transform, check,
};
use modelstore::Tagged;
use serde::{Deserialize, Serialize};

/// Linear regression by gradient descent with a falling rate, so that the count matters too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub weights: Vec<f64>,
    pub intercept: f64,
    pub seen: u64,
}

impl Tagged for Line {
    const TYPE_TAG: &str = "line";
}

impl Line {
    pub fn blank(width: usize) -> Self {
        Self {
            weights: vec![0.0; width],
            intercept: 0.0,
            seen: 0,
        }
    }

    fn at<'a>(&self, row: impl Iterator<Item = &'a f64>) -> f64 {
        self.intercept + row.zip(&self.weights).map(|(x, w)| x * w).sum::<f64>()
    }
}

impl Predict<f64> for Line {
    type Output = f64;

    fn predict(&self, x: &dyn AsMatrix<f64>) -> Result<Vec<f64>> {
        check::model_input(x.as_matrix(), self.weights.len())?;
        Ok(x.as_matrix()
            .row_iter()
            .map(|row| self.at(row.iter()))
            .collect())
    }
}

impl PartialFit<f64, f64> for Line {
    fn partial_fit(&mut self, x: &dyn AsMatrix<f64>, y: &[f64]) -> Result<()> {
        check::model_input(x.as_matrix(), self.weights.len())?;
        check::finite_values("the targets", y)?;
        for (row, target) in x.as_matrix().row_iter().zip(y) {
            self.seen += 1;
            let step = 0.25 / (self.seen as f64).sqrt() * (target - self.at(row.iter()));
            self.weights
                .iter_mut()
                .zip(row.iter())
                .for_each(|(w, x)| *w += step * x);
            self.intercept += step;
        }
        Ok(())
    }
}

pub struct LineParams;

impl Fit<f64, f64> for LineParams {
    type Model = Line;

    fn fit(&self, x: &dyn AsMatrix<f64>, y: &[f64]) -> Result<Line> {
        check::training_set(x.as_matrix(), y.len())?;
        let mut line = Line::blank(x.as_matrix().ncols());
        line.partial_fit(x, y).map(|()| line)
    }
}

/// Subtracts the running mean of all values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Centre {
    pub sum: f64,
    pub count: usize,
}

impl FitUnsupervised<f64> for Centre {
    type Model = Self;

    fn fit(&self, x: &dyn AsMatrix<f64>) -> Result<Self> {
        Ok(Self {
            sum: x.as_matrix().sum(),
            count: x.as_matrix().len(),
        })
    }
}

impl PartialFitUnsupervised<f64> for Centre {
    fn partial_fit(&mut self, x: &dyn AsMatrix<f64>) -> Result<()> {
        self.sum += x.as_matrix().sum();
        self.count += x.as_matrix().len();
        Ok(())
    }
}

impl Transform<f64> for Centre {
    fn transform(&self, x: &dyn AsMatrix<f64>) -> Result<Matrix<f64>> {
        Ok(x.as_matrix().add_scalar(-self.sum / self.count as f64))
    }
}

/// A classifier that reads its class from the first column.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Lookup(pub Vec<char>);

impl Predict<f32> for Lookup {
    type Output = char;

    fn predict(&self, x: &dyn AsMatrix<f32>) -> Result<Vec<char>> {
        Ok(x.as_matrix()
            .column(0)
            .iter()
            .map(|&index| self.0[index as usize])
            .collect())
    }
}

impl PredictProba<f32> for Lookup {
    fn classes(&self) -> &[char] {
        &self.0
    }

    fn predict_proba(&self, x: &dyn AsMatrix<f32>) -> Result<Matrix<f32>> {
        let x = x.as_matrix();
        Ok(Matrix::from_fn(x.nrows(), self.0.len(), |row, class| {
            f32::from(x[(row, 0)] as usize == class)
        }))
    }
}
