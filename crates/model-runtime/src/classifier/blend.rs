//! From the members' scores to calibrated probabilities.

use core_types::{Result, check};
use serde::{Deserialize, Serialize};

/// What the members make of one example: each gives a score for each class, less their mean.
pub type Scores = Vec<Vec<f64>>;

/// The scores of each row, from each member's scores of so many `classes` for all the rows.
pub fn by_row(members: &[Vec<f64>], classes: usize) -> Result<Vec<Scores>> {
    let length = members.first().map_or(0, Vec::len);
    let mut rows = vec![Scores::new(); length / classes.max(1)];
    for member in members {
        check::count("scores", length, member.len())?;
        check::finite_values("the list of scores", member)?;
        for (row, scores) in rows.iter_mut().zip(member.chunks(classes.max(1))) {
            let mean = scores.iter().sum::<f64>() / classes as f64;
            row.push(scores.iter().map(|score| score - mean).collect());
        }
    }
    Ok(rows)
}

/// The weights of the members' scores and of the log priors, in the softmax.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub struct Blend {
    pub members: Vec<f64>,
    pub prior: f64,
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
        check::finite_values("the list of logits", &logits)?;
        let peak = logits.iter().copied().fold(f64::MIN, f64::max);
        let odds = Vec::from_iter(logits.iter().map(|logit| (logit - peak).exp()));
        let total: f64 = odds.iter().sum();
        Ok(odds.iter().map(|odds| odds / total).collect())
    }
}

/// Each class's share of the `counts`, drawn towards equal shares as far as chance explains the
/// differences (James and Stein's rule). Chance would otherwise decide close calls, and always for
/// the class that is rarest in the held-out fold.
pub fn priors(counts: &[u64]) -> Vec<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn priors_follow_a_real_imbalance_and_not_a_chance_one() {
        assert_eq!(priors(&[24, 26, 23, 27]), [0.25; 4]);
        approx::assert_abs_diff_eq!(priors(&[900, 100])[..], [0.9, 0.1][..], epsilon = 1e-3);
    }
}
