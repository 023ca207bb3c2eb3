//! From the members' scores to calibrated probabilities.

use core_types::{Matrix, Result};
use serde::{Deserialize, Serialize};

/// How hard the fit is pulled towards equal members and Bayes' rule for the priors, in rows.
const PULL: f64 = 3.0;

/// The members' scores: for each row, one for each class, less their mean.
#[derive(Clone, Debug, Default)]
pub(super) struct Scores {
    linear: Vec<Vec<f64>>,
    kernel: Vec<Vec<f64>>,
}

impl Scores {
    pub fn new(linear: &Matrix<f32>, kernel: &Matrix<f32>) -> Self {
        let centred = |scores: &Matrix<f32>| {
            let rows = scores.row_iter().map(|row| {
                let mean = f64::from(row.mean());
                row.iter().map(|&score| f64::from(score) - mean).collect()
            });
            rows.collect()
        };
        Self {
            linear: centred(linear),
            kernel: centred(kernel),
        }
    }

    pub fn linear_only(linear: &Matrix<f32>) -> Self {
        Self::new(linear, &Matrix::zeros(linear.nrows(), linear.ncols()))
    }

    /// Appends row `index` of `other`.
    pub fn push_row(&mut self, other: &Self, index: usize) {
        self.linear.push(other.linear[index].clone());
        self.kernel.push(other.kernel[index].clone());
    }
}

/// The weights of the members' scores and of the log priors, in the softmax.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Blend {
    linear: f64,
    kernel: f64,
    prior: f64,
}

impl Blend {
    /// The weights of least log loss on held-out `scores`, whose right classes are `targets`.
    pub fn fit(scores: &Scores, targets: &[usize], priors: &[f64]) -> Self {
        if targets.is_empty() {
            // Too few recordings to hold any out: stay cautious.
            return Self {
                linear: 0.002,
                kernel: 2.0,
                prior: 0.0,
            };
        }
        let (linear_unit, kernel_unit) = (unit(&scores.linear), unit(&scores.kernel));
        // The sum and the difference of the members are nearly independent, so each weight can be
        // improved in turn.
        let terms = |(linear, kernel): (&Vec<f64>, &Vec<f64>)| {
            let by_class = linear.iter().zip(kernel).zip(priors);
            let term = |((linear, kernel), prior): ((&f64, &f64), &f64)| {
                let (linear, kernel) = (linear * linear_unit, kernel * kernel_unit);
                [linear + kernel, linear - kernel, prior.ln()]
            };
            by_class.map(term).collect()
        };
        let terms: Vec<Vec<[f64; 3]>> = scores
            .linear
            .iter()
            .zip(&scores.kernel)
            .map(terms)
            .collect();
        let [both, lean, prior] = minimise(&terms, targets);
        Self {
            linear: (both + lean) * linear_unit,
            kernel: (both - lean) * kernel_unit,
            // Where a class was never held out, the fit has learned to rule it out.
            prior: if (0..priors.len()).all(|class| targets.contains(&class)) {
                prior
            } else {
                0.0
            },
        }
    }

    /// The blend for a linear member that learned from more rows, whose scores are smaller. Both
    /// sets of scores are of rows that their model learned.
    pub fn carried_over(mut self, from: &Scores, to: &Scores) -> Self {
        if !from.linear.is_empty() && unit(&from.linear) > 0.0 {
            self.linear *= unit(&to.linear) / unit(&from.linear);
        }
        self
    }

    pub fn probabilities(&self, scores: &Scores, priors: &[f64]) -> Result<Vec<Vec<f64>>> {
        let row = |(linear, kernel): (&Vec<f64>, &Vec<f64>)| {
            core_types::check::count("scores", priors.len(), linear.len().min(kernel.len()))?;
            let logit = |class: usize| {
                self.linear * linear[class]
                    + self.kernel * kernel[class]
                    + self.prior * priors[class].ln()
            };
            activations::softmax(&(0..priors.len()).map(logit).collect::<Vec<_>>())
        };
        scores.linear.iter().zip(&scores.kernel).map(row).collect()
    }
}

/// Each class's share of the `counts`, drawn towards equal shares as far as chance explains the
/// differences (James and Stein's rule). Chance would otherwise decide close calls, and always for
/// the class that is rarest in the held-out fold.
pub(super) fn priors(counts: &[u64]) -> Vec<f64> {
    let (classes, total) = (counts.len() as f64, counts.iter().sum::<u64>() as f64);
    let even = total / classes;
    let chi_squared: f64 = counts
        .iter()
        .map(|&count| (count as f64 - even).powi(2) / even)
        .sum();
    let trust = (1.0 - (classes - 1.0) / chi_squared).max(0.0);
    counts
        .iter()
        .map(|&count| (even + trust * (count as f64 - even)) / total)
        .collect()
}

/// How many of `targets` each class has.
pub(super) fn counts(targets: &[usize], classes: usize) -> Vec<u64> {
    let mut counts = vec![0; classes];
    targets.iter().for_each(|&class| counts[class] += 1);
    counts
}

/// The factor that gives scores a typical size of 1. A few wild rows do not set it.
fn unit(scores: &[Vec<f64>]) -> f64 {
    let size = |row: &Vec<f64>| (row.iter().map(|s| s * s).sum::<f64>() / row.len() as f64).sqrt();
    let mut sizes: Vec<f64> = scores.iter().map(size).collect();
    let (_, &mut median, _) = sizes.select_nth_unstable_by(scores.len() / 2, f64::total_cmp);
    if median > 1e-12 { 1.0 / median } else { 0.0 }
}

/// Newton's method on one weight at a time, with steps that shrink until they help.
fn minimise(terms: &[Vec<[f64; 3]>], targets: &[usize]) -> [f64; 3] {
    let mut weights = [1.0, 0.0, 1.0];
    let mut here = Loss::at(weights, terms, targets);
    for _ in 0..30 {
        let before = here.value;
        for axis in 0..3 {
            let mut step = (-here.slope[axis] / (here.curvature[axis] + 1e-9)).clamp(-2.0, 2.0);
            while step.abs() > 1e-4 {
                let mut tried = weights;
                tried[axis] += step;
                // No member may count against its own answer.
                tried[0] = tried[0].max(1e-3);
                tried[1] = tried[1].clamp(-tried[0], tried[0]);
                if tried == weights {
                    break;
                }
                let there = Loss::at(tried, terms, targets);
                if there.value < here.value {
                    (weights, here) = (tried, there);
                    break;
                }
                step /= 4.0;
            }
        }
        if before - here.value < 1e-3 {
            break;
        }
    }
    weights
}

struct Loss {
    value: f64,
    slope: [f64; 3],
    curvature: [f64; 3],
}

impl Loss {
    fn at(weights: [f64; 3], terms: &[Vec<[f64; 3]>], targets: &[usize]) -> Self {
        let pulls = [0.0, 4.0 * PULL, PULL];
        let offsets = [0.0, weights[1], weights[2] - 1.0];
        let mut loss = Self {
            value: (0..3)
                .map(|axis| pulls[axis] * offsets[axis].powi(2) / 2.0)
                .sum(),
            slope: [0, 1, 2].map(|axis| pulls[axis] * offsets[axis]),
            curvature: pulls,
        };
        // Laplace's rule of succession: n right answers in a row do not prove certainty.
        let doubt = 1.0 / (targets.len() + 2) as f64;
        let logit = |term: &[f64; 3]| (0..3).map(|axis| weights[axis] * term[axis]).sum::<f64>();
        for (row, &target) in terms.iter().zip(targets) {
            let peak = row.iter().map(logit).fold(f64::MIN, f64::max);
            let (mut total, mut mean, mut square) = (0.0, [0.0; 3], [0.0; 3]);
            for (class, term) in row.iter().enumerate() {
                let odds = (logit(term) - peak).exp();
                let wanted = if class == target {
                    1.0 - doubt
                } else {
                    doubt / (row.len() - 1) as f64
                };
                total += odds;
                loss.value -= wanted * logit(term);
                for axis in 0..3 {
                    mean[axis] += odds * term[axis];
                    square[axis] += odds * term[axis].powi(2);
                    loss.slope[axis] -= wanted * term[axis];
                }
            }
            loss.value += peak + total.ln();
            for axis in 0..3 {
                loss.slope[axis] += mean[axis] / total;
                loss.curvature[axis] += square[axis] / total - (mean[axis] / total).powi(2);
            }
        }
        loss
    }
}

#[cfg(test)]
mod tests {
    use sampling::Generator;

    use super::*;

    /// The linear member gives the true log odds times 40, and the kernel member noise.
    #[test]
    fn the_fit_finds_the_true_temperature_and_ignores_a_useless_member() {
        let rng = &mut Generator::new(1);
        let odds = Matrix::from_fn(4000, 2, |_, _| 2.0 * rng.normal() as f32);
        let noise = Matrix::from_fn(4000, 2, |_, _| rng.normal() as f32);
        let chance = |row: usize| 1.0 / (1.0 + f64::from(odds[(row, 0)] - odds[(row, 1)]).exp());
        let targets: Vec<usize> = (0..4000)
            .map(|row| usize::from(rng.uniform() < chance(row)))
            .collect();
        let blend = Blend::fit(&Scores::new(&(&odds * 40.0), &noise), &targets, &[0.5, 0.5]);
        approx::assert_relative_eq!(blend.linear * 40.0, 1.0, max_relative = 0.1);
        assert!(blend.kernel < 0.1, "{blend:?}");
    }

    #[test]
    fn priors_follow_a_real_imbalance_and_not_a_chance_one() {
        assert_eq!(priors(&[24, 26, 23, 27]), [0.25; 4]);
        approx::assert_abs_diff_eq!(priors(&[900, 100])[..], [0.9, 0.1][..], epsilon = 1e-3);
    }

    #[test]
    fn a_few_right_answers_do_not_give_certainty() {
        let scores = Scores::linear_only(&Matrix::from_fn(8, 2, |row, class| {
            f32::from(row % 2 == class)
        }));
        let blend = Blend::fit(&scores, &[0, 1, 0, 1, 0, 1, 0, 1], &[0.5, 0.5]);
        let first = &blend.probabilities(&scores, &[0.5, 0.5]).unwrap()[0];
        approx::assert_relative_eq!(first[0], 0.9, epsilon = 0.01);
    }
}
