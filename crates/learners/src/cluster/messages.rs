//! The message passing of affinity propagation.

use rayon::prelude::*;

/// The exemplars count as settled after this many rounds without a change.
const STEADY_ROUNDS: usize = 15;

/// Rows a task. It is fixed so that the column sums do not depend on the thread count.
const BLOCK: usize = 64;

pub(super) struct Outcome {
    pub exemplars: Vec<usize>,
    pub settled: bool,
}

/// Exchanges responsibilities and availabilities over a square matrix of similarities.
pub(super) fn exchange(similarities: &[f64], side: usize, damping: f64, rounds: usize) -> Outcome {
    let mut responsibilities = vec![0.0; side * side];
    let mut availabilities = vec![0.0; side * side];
    let mut support = vec![0.0; side];
    let (mut exemplars, mut steady) = (Vec::new(), 0);
    // Each pass ends one round and starts the next, so the matrices are read once a round.
    for _ in 0..=rounds {
        let blocks: Vec<(Vec<usize>, Vec<f64>)> = (similarities.par_chunks(BLOCK * side))
            .zip(responsibilities.par_chunks_mut(BLOCK * side))
            .zip(availabilities.par_chunks_mut(BLOCK * side))
            .enumerate()
            .map(|(block, ((s, r), a))| {
                let (mut found, mut sums) = (Vec::new(), vec![0.0; side]);
                let rows = s
                    .chunks(side)
                    .zip(r.chunks_mut(side))
                    .zip(a.chunks_mut(side));
                for (own, ((s, r), a)) in (block * BLOCK..).zip(rows) {
                    update_availabilities(own, a, r, &support, damping);
                    if a[own] + r[own] > 0.0 {
                        found.push(own);
                    }
                    update_responsibilities(r, a, s, damping);
                    sums.iter_mut()
                        .zip(&*r)
                        .for_each(|(sum, &r)| *sum += positive(r));
                    sums[own] += r[own].min(0.0);
                }
                (found, sums)
            })
            .collect();
        support.fill(0.0);
        let before = std::mem::take(&mut exemplars);
        for (found, sums) in blocks {
            exemplars.extend(found);
            support
                .iter_mut()
                .zip(sums)
                .for_each(|(all, sum)| *all += sum);
        }
        steady = if exemplars == before && !exemplars.is_empty() {
            steady + 1
        } else {
            1
        };
        if steady == STEADY_ROUNDS {
            break;
        }
    }
    let settled = steady == STEADY_ROUNDS;
    Outcome { exemplars, settled }
}

fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// How fitting each candidate is as this row's exemplar, given the support of the other rows.
fn update_availabilities(own: usize, a: &mut [f64], r: &[f64], support: &[f64], damping: f64) {
    let diagonal = damping * a[own] + (1.0 - damping) * (support[own] - r[own]);
    for ((a, &r), support) in a.iter_mut().zip(r).zip(support) {
        *a = damping * *a - (1.0 - damping) * positive(positive(r) - support);
    }
    a[own] = diagonal;
}

/// How much better each candidate suits this row than its best alternative does.
fn update_responsibilities(r: &mut [f64], a: &[f64], s: &[f64], damping: f64) {
    let (mut at, mut best, mut second) = (0, f64::NEG_INFINITY, f64::NEG_INFINITY);
    for (index, value) in a.iter().zip(s).map(|(a, s)| a + s).enumerate() {
        if value > best {
            (at, best, second) = (index, value, best);
        } else if value > second {
            second = value;
        }
    }
    let favourite = damping * r[at] + (1.0 - damping) * (s[at] - second);
    for (r, s) in r.iter_mut().zip(s) {
        *r = damping * *r + (1.0 - damping) * (s - best);
    }
    r[at] = favourite;
}
