//! One run of k-means: greedy k-means++ seeding, then Lloyd's rounds with Hamerly's bounds.

use rayon::prelude::*;

use crate::distance::{Points, distances_to_few, squared_distance};
use crate::{draws::Draws, table::Table};

/// Picks each centre as the best of a few rows drawn in proportion to their squared distance from
/// the centres so far. Stops early if every row already lies on a centre.
pub(super) fn seed_centres(x: &Table, count: usize, draws: &mut Draws) -> Table {
    let trials = 2 + (count as f64).ln() as usize;
    let mut chosen = vec![draws.below(x.height())];
    let mut nearest = distances_to_few(x, &x.select([chosen[0]]));
    while chosen.len() < count {
        let total: f64 = nearest.iter().sum();
        if total == 0.0 {
            break;
        }
        let candidates: Vec<usize> = (0..trials)
            .map(|_| draws.weighted(nearest.iter().copied(), total))
            .collect();
        let squared = distances_to_few(x, &x.select(candidates.iter().copied()));
        let mut costs = vec![0.0; trials];
        for (row, &now) in squared.chunks_exact(trials).zip(&nearest) {
            costs
                .iter_mut()
                .zip(row)
                .for_each(|(c, d)| *c += d.min(now));
        }
        let best = (1..trials).fold(0, |b, i| if costs[i] < costs[b] { i } else { b });
        for (row, now) in squared.chunks_exact(trials).zip(&mut nearest) {
            *now = now.min(row[best]);
        }
        chosen.push(candidates[best]);
    }
    x.select(chosen)
}

/// A row's cluster, with bounds that spare most rows the search once the centres move little.
#[derive(Clone, Copy)]
struct Assignment {
    cluster: usize,
    /// No less than the distance to its own centre.
    own: f64,
    /// No more than the distance to any other centre.
    other: f64,
}

impl Assignment {
    fn search(centres: &Points, row: &[f64]) -> Self {
        let (mut cluster, mut own, mut other) = (0, f64::INFINITY, f64::INFINITY);
        centres.scan(row, |first, panel| {
            for (offset, &squared) in panel.iter().enumerate() {
                let nearer = squared < own;
                let beaten = if nearer { own } else { squared };
                other = if beaten < other { beaten } else { other };
                cluster = if nearer { first + offset } else { cluster };
                own = if nearer { squared } else { own };
            }
        });
        let (own, other) = (own.sqrt(), other.sqrt());
        Self {
            cluster,
            own,
            other,
        }
    }
}

/// The members of each cluster, summed as offsets from its first centre to keep their precision.
struct Totals {
    origins: Table,
    sums: Table,
    sizes: Vec<f64>,
}

impl Totals {
    fn add(&mut self, cluster: usize, row: &[f64], sign: f64) {
        self.sizes[cluster] += sign;
        let offsets = row.iter().zip(self.origins.row(cluster));
        for (sum, (value, origin)) in self.sums.row_mut(cluster).iter_mut().zip(offsets) {
            *sum += sign * (value - origin);
        }
    }

    fn mean(&self, cluster: usize) -> Option<Vec<f64>> {
        let size = self.sizes[cluster];
        let terms = self.origins.row(cluster).iter().zip(self.sums.row(cluster));
        (size > 0.0).then(|| terms.map(|(origin, sum)| origin + sum / size).collect())
    }
}

/// Moves the centres until no row changes cluster, their squared moves add up to no more than
/// `tolerance`, or the rounds run out.
pub(super) fn refine(x: &Table, centres: &mut Table, max_rounds: usize, tolerance: f64) {
    let count = centres.height();
    let points = Points::new(centres);
    let mut assignments = points.map_rows(x, |row| Assignment::search(&points, row));
    let mut totals = Totals {
        origins: centres.clone(),
        sums: Table::new(vec![0.0; centres.values().len()], x.width()),
        sizes: vec![0.0; count],
    };
    let mut counted_in: Vec<usize> = assignments.iter().map(|a| a.cluster).collect();
    (x.rows().zip(&counted_in)).for_each(|(row, &cluster)| totals.add(cluster, row, 1.0));

    for _ in 0..max_rounds {
        let mut moves = vec![0.0; count];
        for (cluster, distance) in moves.iter_mut().enumerate() {
            let centre = (totals.mean(cluster)).unwrap_or_else(|| worst_served(x, centres));
            *distance = squared_distance(&centre, centres.row(cluster)).sqrt();
            centres.row_mut(cluster).copy_from_slice(&centre);
        }
        if moves.iter().map(|m| m * m).sum::<f64>() <= tolerance {
            return;
        }
        let longest = moves.iter().copied().fold(0.0, f64::max);
        let points = Points::new(centres);
        (assignments.par_iter_mut().enumerate())
            .with_min_len(4 * points.rows_a_task())
            .for_each(|(index, assignment)| {
                assignment.own += moves[assignment.cluster];
                assignment.other -= longest;
                if assignment.own >= assignment.other {
                    *assignment = Assignment::search(&points, x.row(index));
                }
            });
        for ((row, before), now) in x.rows().zip(&mut counted_in).zip(&assignments) {
            if *before != now.cluster {
                totals.add(*before, row, -1.0);
                totals.add(now.cluster, row, 1.0);
                *before = now.cluster;
            }
        }
    }
}

/// The row farthest from every centre: the new home of a centre that has lost its rows.
fn worst_served(x: &Table, centres: &Table) -> Vec<f64> {
    let points = Points::new(centres);
    let squared = points.map_rows(x, |row| points.nearest(row).1);
    let worst = (1..squared.len()).fold(0, |w, i| if squared[i] > squared[w] { i } else { w });
    x.row(worst).to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_centre_without_rows_moves_to_the_worst_served_row() {
        let x = Table::new(vec![0.0, 1.0, 10.0], 1);
        let mut centres = Table::new(vec![0.0, 100.0], 1);
        refine(&x, &mut centres, 10, 0.0);
        assert_eq!(centres.values(), [0.5, 10.0]);
    }
}
