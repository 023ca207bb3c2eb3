use std::{collections::HashMap, fmt};

use core_types::{AsMatrix, Cluster, Error, FitUnsupervised, Float, Predict, Result};

/// A [`Cluster`] made from an unsupervised estimator that predicts cluster numbers.
///
/// It fits the estimator to the rows, predicts the same rows, and numbers the clusters in the
/// order they first appear.
#[derive(Clone)]
pub struct Clustering<F> {
    count: usize,
    settings: F,
}

impl<F> Clustering<F> {
    /// Looks for `count` clusters. `settings` gives the estimator's settings for any count.
    pub fn new<P>(count: usize, settings: F) -> Self
    where
        F: Fn(usize) -> P,
    {
        Self { count, settings }
    }
}

impl<T, F, P> Cluster<T> for Clustering<F>
where
    T: Float,
    F: Fn(usize) -> P,
    P: FitUnsupervised<T, Model: Predict<T, Output = usize>>,
{
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        self.cluster_with_count(x, self.count)
    }

    fn cluster_with_count(&self, x: &dyn AsMatrix<T>, count: usize) -> Result<Vec<usize>> {
        let x = &x.dense()?;
        core_types::check::training_rows(x.as_matrix())?;
        let rows = x.as_matrix().nrows();
        if !(1..=rows).contains(&count) {
            let expected = format!("from 1 to the {rows} rows");
            return Err(Error::invalid("the number of clusters", count, expected));
        }
        let mut clusters = (self.settings)(count).fit(x)?.predict(x)?;
        let mut numbers = HashMap::new();
        for cluster in &mut clusters {
            let next = numbers.len();
            *cluster = *numbers.entry(*cluster).or_insert(next);
        }
        Ok(clusters)
    }
}

impl<F> fmt::Debug for Clustering<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clustering")
            .field("count", &self.count)
            .finish_non_exhaustive()
    }
}
