//! The scoring half of `learners`' kernel classifier, stored in the same form.

use std::sync::OnceLock;

use core_types::{Error, Result, check};
use serde::{Deserialize, Serialize};

use crate::table::{Table, centred, dot, products};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Kernel {
    pub classes: Vec<usize>,
    pub machine: Machine,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Machine {
    pub centre: Vec<f64>,
    /// The landmarks less the centre, and the factor of a squared distance in the exponent.
    pub kernel: (Table, f64),
    /// One row a landmark, one column a class.
    pub weights: Table,
    pub shares: Vec<f64>,
    /// The landmarks' squared lengths, and the weights with one row a class.
    #[serde(skip)]
    pub prepared: OnceLock<(Vec<f64>, Vec<f64>)>,
}

impl Machine {
    /// The score of each class for each row of `x` in turn, and each row's squared distance to the
    /// nearest landmark.
    pub fn scores_and_distances(&self, x: &[f32]) -> Result<(Vec<f64>, Vec<f64>)> {
        self.check()?;
        let (landmarks, gamma) = &self.kernel;
        let (norms, weights) = self.prepared.get_or_init(|| {
            let column = |class| self.weights.rows().map(move |row| row[class]);
            let weights = (0..self.weights.width()).flat_map(column).collect();
            (landmarks.rows().map(|row| dot(row, row)).collect(), weights)
        });
        let x = centred(x, &self.centre)?;
        let mut likeness = products(&x, landmarks.values(), landmarks.width())?;
        let mut distances = Vec::new();
        for (values, row) in likeness
            .chunks_mut(norms.len())
            .zip(x.chunks(self.centre.len()))
        {
            let norm = dot(row, row);
            for (value, landmark_norm) in values.iter_mut().zip(norms) {
                // After a product, the C library's `exp` is many times slower on some processors.
                *value = libm::exp(-gamma * (norm + landmark_norm - 2.0 * *value).max(0.0));
            }
            let nearest = values
                .iter()
                .fold(f64::MIN_POSITIVE, |most, &k| most.max(k));
            distances.push(nearest.recip().ln() / gamma);
        }
        let mut scores = products(&likeness, weights, norms.len())?;
        let pairs = scores.iter_mut().zip(self.shares.iter().cycle());
        pairs.for_each(|(score, share)| *score += share);
        Ok((scores, distances))
    }

    fn check(&self) -> Result<()> {
        let (landmarks, gamma) = &self.kernel;
        if !(gamma.is_finite() && *gamma > 0.0) {
            return Err(Error::invalid("the kernel's gamma", gamma, "above 0"));
        }
        check::finite_values("the centre", &self.centre)?;
        check::count("columns", landmarks.width(), self.centre.len())?;
        check::count("rows of weights", landmarks.height(), self.weights.height())?;
        check::count("class shares", self.weights.width(), self.shares.len())
    }
}
