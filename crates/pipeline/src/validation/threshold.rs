//! The score above which a clip is called anomalous or unknown.

/// The score that a fresh normal clip exceeds with probability `rate`, from the scores of at least
/// two held-out normal clips.
///
/// A fresh score exceeds the `k`-th highest of `n` with probability `k / (n + 1)`, whatever their
/// distribution. A lower rate than `1 / (n + 1)` lies beyond them all, and takes an exponential
/// tail fitted to the highest quarter.
pub(crate) fn threshold(held_out: &[f64], rate: f64) -> f64 {
    let mut scores = held_out.to_vec();
    scores.sort_by(|a, b| b.total_cmp(a));
    let last = scores.len() - 1;
    let rank = rate * (scores.len() + 1) as f64;
    if rank >= 1.0 {
        let above = (rank as usize - 1).min(last);
        let below = (above + 1).min(last);
        return scores[above] + rank.fract() * (scores[below] - scores[above]);
    }
    let tail = (scores.len() / 4).max(3).min(last);
    let mean_excess = scores[..tail]
        .iter()
        .map(|score| score - scores[tail])
        .sum::<f64>()
        / tail as f64;
    scores[0] - mean_excess * rank.ln()
}

#[cfg(test)]
mod tests {
    use sampling::Generator;

    use super::*;

    #[test]
    fn the_rank_is_the_conformal_one() {
        let scores: Vec<f64> = (1..=99).map(f64::from).collect();
        assert_eq!(threshold(&scores, 0.05), 95.0);
        assert_eq!(threshold(&scores, 0.01), 99.0);
        assert!(threshold(&scores, 0.001) > 99.0);
    }

    #[test]
    fn fresh_scores_exceed_it_at_the_rate_asked_for() {
        let rng = &mut Generator::new(5);
        for (count, rate, tolerance) in [(30, 0.1, 0.1), (200, 0.02, 0.1), (20, 0.01, 0.8)] {
            // An exponential score exceeds t with probability exp(-t).
            let mut true_rate = || {
                let scores: Vec<f64> = (0..count).map(|_| -(1.0 - rng.uniform()).ln()).collect();
                (-threshold(&scores, rate)).exp()
            };
            let mean = (0..2000).map(|_| true_rate()).sum::<f64>() / 2000.0;
            assert!((mean / rate - 1.0).abs() < tolerance, "{mean} for {rate}");
        }
    }
}
