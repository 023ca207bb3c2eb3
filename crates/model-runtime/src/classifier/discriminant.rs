//! The scoring half of `spectrop`'s linear discriminant analysis, stored in the same form.

use core_types::{Error, Label, Result, check};
use serde::{Deserialize, Serialize};

use crate::table::{centred, products};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Discriminant<L> {
    pub classes: Vec<L>,
    pub discriminants: Discriminants,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Discriminants {
    pub priors: Vec<f64>,
    pub centre: Vec<f64>,
    /// Class after class.
    pub coefficients: Vec<f64>,
    pub intercepts: Vec<f64>,
    /// These two describe a projection, which no model uses. They may be empty.
    pub mixes: Vec<f64>,
    pub shares: Vec<f64>,
}

impl<L: Label> Discriminant<L> {
    pub fn width(&self) -> usize {
        self.discriminants.centre.len()
    }

    /// The score of each class, for each row of `x` in turn.
    pub fn scores(&self, x: &[f32]) -> Result<Vec<f64>> {
        let Discriminants {
            centre,
            coefficients,
            intercepts,
            ..
        } = &self.discriminants;
        let classes = self.classes.len();
        if classes < 2 || !self.classes.is_sorted_by(|a, b| a < b) {
            let (found, expected) = (format!("{:?}", self.classes), "two or more, in order");
            return Err(Error::invalid("the list of classes", found, expected));
        }
        check::count("intercepts", classes, intercepts.len())?;
        check::count("coefficients", classes * centre.len(), coefficients.len())?;
        let mut scores = products(&centred(x, centre)?, coefficients, centre.len())?;
        let pairs = scores.iter_mut().zip(intercepts.iter().cycle());
        pairs.for_each(|(score, intercept)| *score += intercept);
        Ok(scores)
    }
}
