use core_types::{AsMatrix, Cluster, FitUnsupervised, Float, Matrix, Predict, Result};
use serde::{Deserialize, Serialize};

use super::{limits, numbering};
use crate::{distance::Points, setting, table::Table};

/// A climb ends with a step shorter than this share of the bandwidth.
const SETTLED: f64 = 1e-3;

/// The settings of [`MeanShift`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[must_use]
pub struct MeanShiftParams {
    bandwidth: Bandwidth,
    max_rounds: usize,
    row_limit: usize,
}

impl Default for MeanShiftParams {
    fn default() -> Self {
        Self {
            bandwidth: Bandwidth::Quantile(0.3),
            max_rounds: 300,
            row_limit: 20_000,
        }
    }
}

impl MeanShiftParams {
    /// The radius of the window, in place of one found from the data.
    pub fn bandwidth(mut self, radius: f64) -> Self {
        self.bandwidth = Bandwidth::Fixed(radius);
        self
    }

    /// Takes as the bandwidth the mean radius around a row that holds this share of the rows.
    /// The default is 0.3; choose less than the share of a typical cluster.
    pub fn quantile(mut self, share: f64) -> Self {
        self.bandwidth = Bandwidth::Quantile(share);
        self
    }

    /// The most steps of one climb. The default is 300.
    pub fn max_rounds(mut self, rounds: usize) -> Self {
        self.max_rounds = rounds;
        self
    }

    /// The most rows to accept. The default is 20,000.
    pub fn row_limit(mut self, rows: usize) -> Self {
        self.row_limit = rows;
        self
    }

    fn run(&self, x: &Table) -> Result<(MeanShift, Vec<usize>)> {
        limits::check_rows("mean shift", x.height(), self.row_limit)?;
        setting::at_least_one("the most rounds", self.max_rounds)?;
        let points = Points::new(x);
        let bandwidth = self.bandwidth.resolve(x, &points)?;
        let mut peaks = points.map_rows(x, |row| self.climb(x, &points, row, bandwidth));
        peaks.sort_by_key(|peak| std::cmp::Reverse(peak.0));
        let mut centres = Points::empty(x.width());
        for (_, peak) in peaks {
            if centres.count() == 0 || centres.nearest(&peak).1 > bandwidth * bandwidth {
                centres.push(&peak);
            }
        }
        let (centres, labels) = numbering::assign(x, &centres.into());
        Ok((MeanShift { centres, bandwidth }, labels))
    }

    /// How many rows the window holds at the end of the climb from `start`, and where that is.
    fn climb(&self, x: &Table, points: &Points, start: &[f64], radius: f64) -> (usize, Vec<f64>) {
        let mut place = start.to_vec();
        let mut offsets = vec![0.0; place.len()];
        let mut inside = 0;
        for _ in 0..self.max_rounds {
            offsets.fill(0.0);
            inside = 0;
            points.scan(&place, |first, panel| {
                // A mask spares a branch for each row, which the processor could not predict.
                let within = panel.iter().map(|&d| u32::from(d <= radius * radius));
                let mut mask = within.rev().fold(0, |mask, bit| mask << 1 | bit);
                inside += mask.count_ones() as usize;
                while mask != 0 {
                    let row = x.row(first + mask.trailing_zeros() as usize);
                    for ((offset, value), centre) in offsets.iter_mut().zip(row).zip(&place) {
                        *offset += value - centre;
                    }
                    mask &= mask - 1;
                }
            });
            let mut squared_step = 0.0;
            for (centre, offset) in place.iter_mut().zip(&offsets) {
                let step = offset / inside.max(1) as f64;
                *centre += step;
                squared_step += step * step;
            }
            if squared_step.sqrt() <= SETTLED * radius {
                break;
            }
        }
        (inside, place)
    }
}

impl<T: Float> FitUnsupervised<T> for MeanShiftParams {
    type Model = MeanShift;

    fn fit(&self, x: &dyn AsMatrix<T>) -> Result<MeanShift> {
        Ok(self.run(&Table::training(x)?)?.0)
    }
}

impl<T: Float> Cluster<T> for MeanShiftParams {
    fn cluster(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        Ok(self.run(&Table::training(x)?)?.1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Bandwidth {
    Fixed(f64),
    Quantile(f64),
}

impl Bandwidth {
    fn resolve(self, x: &Table, points: &Points) -> Result<f64> {
        let share = match self {
            Self::Fixed(radius) => {
                return setting::positive("the bandwidth", radius).map(|()| radius);
            }
            Self::Quantile(share) => share,
        };
        let expected = "a number above 0 and at most 1";
        setting::require(share > 0.0 && share <= 1.0, "the quantile", share, expected)?;
        // The nearest row is the row itself, so the window has to reach the second.
        let count = ((x.height() as f64 * share) as usize)
            .max(2)
            .min(x.height());
        let radii = points.map_rows(x, |row| {
            let mut squared = vec![0.0; x.height()];
            points.distances_into(row, &mut squared);
            squared
                .select_nth_unstable_by(count - 1, f64::total_cmp)
                .1
                .sqrt()
        });
        Ok(radii.iter().sum::<f64>() / radii.len() as f64)
    }
}

/// Mean shift: from every row, a window moves to the mean of the rows inside it until it rests on
/// a peak of the density. Peaks within a bandwidth of a higher one are dropped, and the rest are
/// the centres, densest first.
///
/// It finds its own number of clusters. Time grows with the square of the rows, so more than
/// [20,000](MeanShiftParams::row_limit) are refused.
///
/// ```
/// use learners::{FitUnsupervised, MeanShift, rows};
///
/// let x = rows(&[0.0, 1.0, 2.0, 10.0, 11.0], 1)?;
/// let model = MeanShift::params().bandwidth(3.0).fit(&x)?;
/// assert_eq!(model.centres().as_slice(), [1.0, 10.5]);
/// # Ok::<(), learners::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeanShift {
    centres: Points,
    bandwidth: f64,
}

impl MeanShift {
    /// The default settings.
    pub fn params() -> MeanShiftParams {
        MeanShiftParams::default()
    }

    /// One row a cluster.
    pub fn centres(&self) -> Matrix<f64> {
        self.centres.to_matrix()
    }

    /// The bandwidth that was set, or found from the data.
    pub fn bandwidth(&self) -> f64 {
        self.bandwidth
    }
}

impl<T: Float> Predict<T> for MeanShift {
    type Output = usize;

    fn predict(&self, x: &dyn AsMatrix<T>) -> Result<Vec<usize>> {
        let x = Table::input(x, self.centres.width())?;
        Ok(self.centres.nearest_to_each(&x))
    }
}
