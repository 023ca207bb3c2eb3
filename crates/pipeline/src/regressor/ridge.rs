//! Ridge regression, with its penalty and its interval from held-out examples.

use std::collections::BTreeSet;

use clip_features::Result;
use core_types::{QuantileMethod::Floor, quantile, rows};
use learners::Ridge;
use model_runtime::regressor::{Line, Regressor};
use model_runtime::standardiser::Standardiser;

use crate::examples::{Examples, some_of};
use crate::standardising::standardiser;
use crate::validation::{Learner, threshold};

/// The penalties to choose from, for each row learned. A light one fits a clean cue exactly, and a
/// heavy one carries over better from one machine to the next.
const PENALTIES: [f64; 8] = [0.001, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];
/// The penalty when there are too few examples to hold any out.
const USUAL_PENALTY: usize = 5;
/// A fit learns from at most so many examples, which bounds its memory. More hardly move a line.
const MOST_ROWS: usize = 8192;
/// The share of true numbers that the interval should hold.
const COVERAGE: f64 = 0.9;
/// The errors within a group are much alike, so a few groups show too narrow a spread. The interval
/// is widened for that, up to this share of the held-out errors.
const WIDEST_COVERAGE: f64 = 0.95;

pub(super) struct RidgeLearner<'a> {
    pub examples: &'a Examples,
    pub targets: &'a [f64],
    /// The group of each example, or its recording if there are none.
    pub units: Vec<usize>,
}

/// A line for each of the penalties.
pub(super) struct Path {
    standardiser: Standardiser,
    lines: Vec<Line>,
}

impl Learner for RidgeLearner<'_> {
    type Fit = Path;
    type Assessment = Vec<f64>;
    type Model = Regressor;

    fn fit(&self, chosen: &[usize]) -> Result<Path> {
        let chosen = some_of(chosen, MOST_ROWS);
        let standardiser = standardiser(&Vec::from_iter(
            chosen.iter().map(|&row| self.examples.row(row)),
        ))?;
        let x = standardiser.clipped(self.examples.select(&chosen))?;
        // In units of their own range, targets of any size keep their digits as `f32`.
        let targets = Vec::from_iter(chosen.iter().map(|&row| self.targets[row]));
        let [least, most] = extremes(&targets);
        let unit = if most > least { most - least } else { 1.0 };
        let y = Vec::from_iter(
            targets
                .iter()
                .map(|target| ((target - least) / unit) as f32),
        );
        let alphas = PENALTIES.map(|penalty| penalty * chosen.len() as f64);
        let path = Ridge::params().fit_path(&rows(&x, self.examples.width())?, &y, &alphas)?;
        let line = |ridge: &Ridge| Line {
            weights: ridge
                .coefficients()
                .iter()
                .map(|weight| weight * unit)
                .collect(),
            intercept: least + ridge.intercept() * unit,
        };
        Ok(Path {
            standardiser,
            lines: path.iter().map(line).collect(),
        })
    }

    fn for_calibration(&self, rows: &[usize]) -> Option<Vec<usize>> {
        (rows.len() >= 2).then(|| rows.to_vec())
    }

    fn assess(&self, path: &Path, rows: &[usize]) -> Result<Vec<Vec<f64>>> {
        let estimates = |&row: &usize| {
            let x = path.standardiser.clipped(self.examples.row(row).to_vec())?;
            Ok(path.lines.iter().map(|line| line.at(&x)).collect())
        };
        rows.iter().map(estimates).collect()
    }

    fn calibrate(
        &self,
        mut path: Path,
        learned: &[usize],
        held_out: &[&(usize, Vec<f64>)],
    ) -> Result<Regressor> {
        let mut targets = Vec::from_iter(learned.iter().map(|&row| self.targets[row]));
        let [least, most] = extremes(&targets);
        let errors = |penalty: usize, bounds: Option<[f64; 2]>| {
            held_out.iter().map(move |(row, estimates)| {
                let estimate = bounds.map_or(estimates[penalty], |[low, high]| {
                    estimates[penalty].clamp(low, high)
                });
                (estimate - self.targets[*row]).abs()
            })
        };
        let bounds = self.is_bounded(learned).then_some([least, most]);
        let total = |&penalty: &usize| errors(penalty, bounds).sum::<f64>();
        let best = (0..PENALTIES.len()).min_by(|a, b| total(a).total_cmp(&total(b)));
        let penalty = best
            .filter(|_| held_out.len() >= 2)
            .unwrap_or(USUAL_PENALTY);

        let units =
            BTreeSet::from_iter(held_out.iter().map(|(row, _)| self.units[*row])).len() as f64;
        let coverage = (COVERAGE * (units + 1.0) / units).min(WIDEST_COVERAGE);
        let margin = match held_out.len() {
            0 | 1 => most - least,
            _ => threshold(&Vec::from_iter(errors(penalty, bounds)), 1.0 - coverage),
        };
        Ok(Regressor {
            standardiser: path.standardiser,
            line: path.lines.swap_remove(penalty),
            bounds,
            margin,
            constant: quantile(&mut targets, 0.5, Floor).unwrap_or_default(),
        })
    }
}

impl RidgeLearner<'_> {
    /// Whether several groups reach each end of the range, as every bearing does with its share of
    /// life. The ends are then the quantity's own, and not just the last that was tried.
    fn is_bounded(&self, learned: &[usize]) -> bool {
        const NEAR_AN_END: f64 = 0.02;
        let ends = extremes(&Vec::from_iter(
            learned.iter().map(|&row| self.targets[row]),
        ));
        let all = BTreeSet::from_iter(learned.iter().map(|&row| self.units[row])).len();
        ends.iter().all(|end| {
            let is_near = |row: &&usize| {
                (self.targets[**row] - end).abs() <= NEAR_AN_END * (ends[1] - ends[0])
            };
            let reaching =
                BTreeSet::from_iter(learned.iter().filter(is_near).map(|&row| self.units[row]));
            reaching.len() > 1 && 2 * reaching.len() > all
        })
    }
}

fn extremes(values: &[f64]) -> [f64; 2] {
    values
        .iter()
        .fold([f64::MAX, f64::MIN], |[least, most], &value| {
            [least.min(value), most.max(value)]
        })
}
