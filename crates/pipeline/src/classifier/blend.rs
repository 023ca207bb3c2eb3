//! From the members' scores to calibrated probabilities.

use core_types::{Matrix, Result, check};
use serde::{Deserialize, Serialize};

use super::log_loss::{self, Case};

/// In the fit, no example's scores count for more than this many times the usual size. One wild
/// mistake would otherwise flatten every probability.
const WILDEST: f64 = 3.0;

/// What the members make of one example: each gives a score for each class, less their mean.
pub(super) type Scores = Vec<Vec<f64>>;

/// The scores of each row, from a matrix for each member.
pub(super) fn by_row(members: &[Matrix<f32>]) -> Vec<Scores> {
    let centred = |member: &Matrix<f32>, row: usize| {
        let (row, mean) = (member.row(row), f64::from(member.row(row).mean()));
        row.iter().map(|&score| f64::from(score) - mean).collect()
    };
    let rows = 0..members.first().map_or(0, Matrix::nrows);
    rows.map(|row| members.iter().map(|member| centred(member, row)).collect())
        .collect()
}

/// The weights of the members' scores and of the log priors, in the softmax.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub(super) struct Blend {
    members: Vec<f64>,
    prior: f64,
}

/// Models of the first recipe have two members, by name.
#[derive(Deserialize)]
struct Stored {
    #[serde(default)]
    members: Vec<f64>,
    prior: f64,
    linear: Option<f64>,
    kernel: Option<f64>,
}

impl From<Stored> for Blend {
    fn from(stored: Stored) -> Self {
        let named = stored.linear.into_iter().chain(stored.kernel);
        Self {
            members: named.chain(stored.members).collect(),
            prior: stored.prior,
        }
    }
}

impl Blend {
    /// Weights for when there are too few recordings to hold any out.
    pub fn cautious(linear_members: usize, has_kernel: bool) -> Self {
        let mut members = vec![0.002; linear_members];
        members.extend(has_kernel.then_some(2.0));
        Self {
            members,
            prior: 0.0,
        }
    }

    /// The weights of least log loss on held-out `scores`, whose right classes are `targets`. To
    /// `balance` is to count each class the same. `None` if there are no scores.
    pub fn fit(
        scores: &[&Scores],
        targets: &[usize],
        priors: &[f64],
        balance: bool,
    ) -> Option<Self> {
        let units: Vec<f64> = (0..scores.first()?.len())
            .map(|member| unit(scores, member))
            .collect();
        let sizes = counts(targets, priors.len());
        let present = sizes.iter().filter(|&&size| size > 0).count();
        let case = |(scores, &target): (&&Scores, &usize)| {
            let tamed = |(row, unit): (&Vec<f64>, &f64)| unit.min(WILDEST / (size(row) + 1e-300));
            let units: Vec<f64> = scores.iter().zip(&units).map(tamed).collect();
            let terms = |class: usize| {
                let members = scores
                    .iter()
                    .zip(&units)
                    .map(move |(s, unit)| s[class] * unit);
                members.chain([priors[class].ln()])
            };
            let even_share = targets.len() as f64 / present as f64 / sizes[target] as f64;
            Case {
                terms: (0..priors.len()).flat_map(terms).collect(),
                target,
                weight: if balance { even_share } else { 1.0 },
            }
        };
        let cases: Vec<Case> = scores.iter().zip(targets).map(case).collect();
        let weights = log_loss::minimise(&cases, units.len(), f64::from(!balance));
        Some(Self {
            members: weights
                .iter()
                .zip(&units)
                .map(|(w, unit)| w * unit)
                .collect(),
            // Where a class was never held out, the fit has learned to rule it out.
            prior: if present == priors.len() {
                weights[units.len()]
            } else {
                0.0
            },
        })
    }

    /// The blend for members that learned from more rows, whose scores are smaller. Both sets of
    /// scores are of rows that their model learned.
    pub fn carried_over(mut self, from: &[&Scores], to: &[&Scores]) -> Self {
        for (member, weight) in self.members.iter_mut().enumerate() {
            if unit(from, member) > 0.0 {
                *weight *= unit(to, member) / unit(from, member);
            }
        }
        self
    }

    pub fn probabilities(&self, scores: &Scores, priors: &[f64]) -> Result<Vec<f64>> {
        let mut logits = vec![0.0; priors.len()];
        let weighted = scores.iter().zip(&self.members);
        check::count("weights of members", scores.len(), weighted.len())?;
        for (member, weight) in weighted {
            check::count("scores", priors.len(), member.len())?;
            let pairs = logits.iter_mut().zip(member);
            pairs.for_each(|(logit, score)| *logit += weight * score);
        }
        let pairs = logits.iter_mut().zip(priors);
        pairs.for_each(|(logit, prior)| *logit += self.prior * prior.ln());
        activations::softmax(&logits)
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

fn size(scores: &[f64]) -> f64 {
    (scores.iter().map(|s| s * s).sum::<f64>() / scores.len() as f64).sqrt()
}

/// The factor that gives a member's scores a typical size of 1. A few wild rows do not set it.
fn unit(scores: &[&Scores], member: usize) -> f64 {
    let mut sizes: Vec<f64> = scores.iter().map(|scores| size(&scores[member])).collect();
    sizes.sort_by(f64::total_cmp);
    let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
    if median > 1e-12 { 1.0 / median } else { 0.0 }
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
        let scores = by_row(&[&odds * 40.0, noise]);
        let blend = Blend::fit(&Vec::from_iter(&scores), &targets, &[0.5, 0.5], false).unwrap();
        approx::assert_relative_eq!(blend.members[0] * 40.0, 1.0, max_relative = 0.1);
        assert!(blend.members[1] < 0.1, "{blend:?}");
    }

    #[test]
    fn one_wild_mistake_does_not_flatten_the_probabilities() {
        let score = |row: usize, class: usize| {
            f32::from(row % 2 == class) * if row == 0 { -1e9 } else { 1.0 }
        };
        let scores = by_row(&[Matrix::from_fn(100, 2, score)]);
        let blend = Blend::fit(
            &Vec::from_iter(&scores),
            &[0, 1].repeat(50),
            &[0.5, 0.5],
            false,
        );
        assert!(
            blend
                .unwrap()
                .probabilities(&scores[2], &[0.5, 0.5])
                .unwrap()[0]
                > 0.9
        );
    }

    #[test]
    fn priors_follow_a_real_imbalance_and_not_a_chance_one() {
        assert_eq!(priors(&[24, 26, 23, 27]), [0.25; 4]);
        approx::assert_abs_diff_eq!(priors(&[900, 100])[..], [0.9, 0.1][..], epsilon = 1e-3);
    }

    #[test]
    fn a_few_right_answers_do_not_give_certainty() {
        let scores = by_row(&[Matrix::from_fn(8, 2, |row, class| {
            f32::from(row % 2 == class)
        })]);
        let blend = Blend::fit(
            &Vec::from_iter(&scores),
            &[0, 1].repeat(4),
            &[0.5, 0.5],
            false,
        )
        .unwrap();
        let first = blend.probabilities(&scores[0], &[0.5, 0.5]).unwrap();
        approx::assert_relative_eq!(first[0], 0.9, epsilon = 0.01);
    }
}
