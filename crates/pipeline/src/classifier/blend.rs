//! Weighing the members' scores so that the probabilities are calibrated.

use core_types::{QuantileMethod::Floor, quantile};
use model_runtime::classifier::{Blend, Scores};

use super::log_loss::{self, Case};

/// In the fit, no example's scores count for more than this many times the usual size. One wild
/// mistake would otherwise flatten every probability.
const WILDEST: f64 = 3.0;

/// With nothing held out, weights that leave a typical clip's answer in some doubt. A linear member's
/// scores are about a thousand times the kernel's.
const CAUTIOUS_LINEAR: f64 = 0.002;
const CAUTIOUS_KERNEL: f64 = 2.0;

/// A member whose scores are usually smaller than this has nothing to say.
const LEAST_SIZE: f64 = 1e-12;

/// Weights for when there are too few recordings to hold any out.
pub(super) fn cautious(linear_members: usize, has_kernel: bool) -> Blend {
    let mut members = vec![CAUTIOUS_LINEAR; linear_members];
    members.extend(has_kernel.then_some(CAUTIOUS_KERNEL));
    Blend {
        members,
        prior: 0.0,
    }
}

/// The weights of least log loss on held-out `scores`, whose right classes are `targets`. To
/// `balance` is to count each class the same. `None` if there are no scores.
pub(super) fn fit(
    scores: &[&Scores],
    targets: &[usize],
    priors: &[f64],
    balance: bool,
) -> Option<Blend> {
    let units: Vec<f64> = (0..scores.first()?.len())
        .map(|member| unit(scores, member))
        .collect();
    let sizes = counts(targets, priors.len());
    let present = sizes.iter().filter(|&&size| size > 0).count();
    let case = |(scores, &target): (&&Scores, &usize)| {
        let tamed =
            |(row, unit): (&Vec<f64>, &f64)| unit.min(WILDEST / size(row).max(f64::MIN_POSITIVE));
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
    Some(Blend {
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
pub(super) fn carried_over(mut blend: Blend, from: &[&Scores], to: &[&Scores]) -> Blend {
    for (member, weight) in blend.members.iter_mut().enumerate() {
        if unit(from, member) > 0.0 {
            *weight *= unit(to, member) / unit(from, member);
        }
    }
    blend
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
    let median = quantile(&mut sizes, 0.5, Floor).unwrap_or(0.0);
    if median > LEAST_SIZE {
        1.0 / median
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use core_types::Matrix;
    use sampling::Generator;

    use super::*;

    fn by_row(members: &[Matrix<f32>]) -> Vec<Scores> {
        let flat = |member: &Matrix<f32>| member.transpose().cast::<f64>().data.into();
        let members = Vec::from_iter(members.iter().map(flat));
        model_runtime::classifier::by_row(&members, 2).unwrap()
    }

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
        let blend = fit(&Vec::from_iter(&scores), &targets, &[0.5, 0.5], false).unwrap();
        approx::assert_relative_eq!(blend.members[0] * 40.0, 1.0, max_relative = 0.1);
        assert!(blend.members[1] < 0.1, "{blend:?}");
    }

    #[test]
    fn one_wild_mistake_does_not_flatten_the_probabilities() {
        let score = |row: usize, class: usize| {
            f32::from(row % 2 == class) * if row == 0 { -1e9 } else { 1.0 }
        };
        let scores = by_row(&[Matrix::from_fn(100, 2, score)]);
        let blend = fit(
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
    fn a_few_right_answers_do_not_give_certainty() {
        let scores = by_row(&[Matrix::from_fn(8, 2, |row, class| {
            f32::from(row % 2 == class)
        })]);
        let blend = fit(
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
