use core_types::{
    AsMatrix, Cluster, Error, FitUnsupervised, Float, Matrix, Predict, QuantileMethod, Result,
    quantile,
};
use serde::{Deserialize, Serialize};

use super::{limits, messages, numbering};
use crate::distance::{Points, squared_distance};
use crate::{draws::Draws, setting, table::Table};

/// The size of the noise that breaks ties between similarities, relative to them.
const JITTER: f64 = 1e-10;

/// The settings of [`AffinityPropagation`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct AffinityPropagationParams {
    preference: Option<f64>,
    damping: Option<f64>,
    max_rounds: usize,
    row_limit: usize,
    seed: u64,
}

impl Default for AffinityPropagationParams {
    fn default() -> Self {
        Self {
            preference: None,
            damping: None,
            max_rounds: 200,
            row_limit: 5_000,
            seed: 0,
        }
    }
}

impl AffinityPropagationParams {
    /// Each row's similarity to itself; the lower, the fewer clusters. Similarities are negated
    /// squared distances, and the default is their median.
    pub fn preference(mut self, preference: f64) -> Self {
        self.preference = Some(preference);
        self
    }

    /// The share of each message that is kept from the round before, from 0.5 to below 1.
    /// By default it is 0.5, and 0.9 in a second try if the exemplars do not settle.
    pub fn damping(mut self, damping: f64) -> Self {
        self.damping = Some(damping);
        self
    }

    /// The most rounds of one try. The default is 200.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.max_rounds = rounds;
        self
    }

    /// The most rows to accept. The default is 5,000, which take 600 MB: `24n²` bytes.
    pub fn row_limit(mut self, rows: usize) -> Self {
        self.row_limit = rows;
        self
    }

    /// The seed of the faint noise that breaks ties. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    fn run(&self, x: &Table) -> Result<(AffinityPropagation, Vec<usize>)> {
        limits::check_rows("affinity propagation", x.height(), self.row_limit)?;
        setting::at_least_one("the most rounds", self.max_rounds)?;
        let (damping, preference) = (self.damping.unwrap_or(0.5), self.preference.unwrap_or(0.0));
        let expected = "a number from 0.5 to below 1";
        setting::require(
            (0.5..1.0).contains(&damping),
            "the damping",
            damping,
            expected,
        )?;
        setting::require(
            preference.is_finite(),
            "the preference",
            preference,
            "a finite number",
        )?;

        let (exemplars, settled) = match x.rows().all(|row| row == x.row(0)) {
            true => (vec![0], true),
            false => self.find_exemplars(x, damping)?,
        };
        let (_, labels) = numbering::assign(x, &x.select(exemplars));
        let (exemplars, labels) = numbering::assign(x, &x.select(most_central(x, &labels)));
        Ok((AffinityPropagation { exemplars, settled }, labels))
    }

    fn find_exemplars(&self, x: &Table, damping: f64) -> Result<(Vec<usize>, bool)> {
        let similarities = self.similarities(x);
        let exchange = |d| messages::exchange(&similarities, x.height(), d, self.max_rounds);
        let mut outcome = exchange(damping);
        if !outcome.settled && self.damping.is_none() {
            outcome = exchange(0.9);
        }
        let advice = "raise the damping, the preference or the most rounds";
        if outcome.exemplars.is_empty() {
            return Err(Error::Numerical(format!(
                "affinity propagation found no exemplar: {advice}"
            )));
        }
        if !outcome.settled {
            log::warn!("affinity propagation did not settle: {advice}");
        }
        Ok((outcome.exemplars, outcome.settled))
    }

    fn similarities(&self, x: &Table) -> Vec<f64> {
        let mut values = Points::new(x).all_distances(x);
        let median = quantile(&mut values.clone(), 0.5, QuantileMethod::Midpoint);
        let typical = match median.unwrap_or_default() {
            // Most pairs coincide, and a preference of 0 would tie with all of them.
            0.0 => values.iter().sum::<f64>() / values.len() as f64,
            median => median,
        };
        let cost = self.preference.map_or(typical, |preference| -preference);
        values
            .iter_mut()
            .step_by(x.height() + 1)
            .for_each(|v| *v = cost);
        let mut draws = Draws::new(self.seed, 0);
        for value in &mut values {
            *value = JITTER * (value.abs() + typical) * draws.unit() - *value;
        }
        values
    }
}

impl<T: Float> FitUnsupervised<T> for AffinityPropagationParams {
    type Model = AffinityPropagation;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<AffinityPropagation> {
        Ok(self.run(&Table::training(x)?)?.0)
    }
}

impl<T: Float> Cluster<T> for AffinityPropagationParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.1)
    }
}

/// The member of each cluster with the least sum of squared distances to the rest, which is the
/// one nearest their mean.
fn most_central(x: &Table, labels: &[usize]) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..labels.len()).collect();
    rows.sort_by_key(|&row| labels[row]);
    let central = |members: &[usize]| {
        let mean = x.select(members.iter().copied()).means();
        let distance = |&&row: &&usize| squared_distance(x.row(row), &mean);
        members
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .copied()
    };
    rows.chunk_by(|&a, &b| labels[a] == labels[b])
        .filter_map(central)
        .collect()
}

/// Affinity propagation: rows exchange messages until some stand out as exemplars, and each row
/// joins its nearest exemplar.
///
/// It finds its own number of clusters. Time and memory grow with the square of the rows, so more
/// than [5,000](AffinityPropagationParams::row_limit) are refused.
///
/// ```
/// use learners::{AffinityPropagation, FitUnsupervised, rows};
///
/// let x = rows(&[0.0, 1.0, 2.0, 10.0, 11.0, 12.0], 1)?;
/// assert_eq!(AffinityPropagation::params().fit(&x)?.exemplars().as_slice(), [1.0, 11.0]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AffinityPropagation {
    exemplars: Points,
    settled: bool,
}

impl AffinityPropagation {
    /// The default settings.
    pub fn params() -> AffinityPropagationParams {
        AffinityPropagationParams::default()
    }

    /// The training row that stands for each cluster.
    pub fn exemplars(&self) -> Matrix<f64> {
        self.exemplars.to_matrix()
    }

    /// Whether the exemplars stopped changing before the rounds ran out.
    pub fn settled(&self) -> bool {
        self.settled
    }
}

impl<T: Float> Predict<T> for AffinityPropagation {
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = Table::input(x, self.exemplars.width())?;
        Ok(self.exemplars.nearest_to_each(&x))
    }
}
