//! One run of k-means: Lloyd's rounds with Hamerly's bounds.

use rayon::prelude::*;

use crate::distance::{Points, squared_distance};
use crate::table::Table;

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
    /// Sums fixed runs of rows on any thread, and then those sums in order.
    fn of(x: &Table, centres: &Table, clusters: &[usize]) -> Self {
        let empty = || Self {
            origins: centres.clone(),
            sums: Table::new(vec![0.0; centres.values().len()], x.width()),
            sizes: vec![0.0; centres.height()],
        };
        let run = ((1 << 20) / x.width()).max(64 * centres.height());
        let parts: Vec<Self> = (x
            .values()
            .par_chunks(run * x.width())
            .zip(clusters.par_chunks(run)))
        .map(|(rows, clusters)| {
            let mut part = empty();
            (rows.chunks_exact(x.width()).zip(clusters))
                .for_each(|(row, &c)| part.add(c, row, 1.0));
            part
        })
        .collect();
        parts.iter().fold(empty(), |mut total, part| {
            let sums = total.sums.rows_mut().flatten().chain(&mut total.sizes);
            (sums.zip(part.sums.values().iter().chain(&part.sizes)))
                .for_each(|(sum, more)| *sum += more);
            total
        })
    }

    /// The mean variance of the columns, given the rows' summed squared distances from the origins.
    fn variance(&self, from_origins: f64) -> f64 {
        let height: f64 = self.sizes.iter().sum();
        let clusters =
            || (0..self.sizes.len()).filter_map(|c| Some((c, self.sizes[c], self.mean(c)?)));
        let mut middle = vec![0.0; self.sums.width()];
        for (_, size, mean) in clusters() {
            middle
                .iter_mut()
                .zip(mean)
                .for_each(|(sum, value)| *sum += value * size / height);
        }
        let shifts = clusters().map(|(c, size, mean)| {
            size * (squared_distance(&mean, &middle) - squared_distance(&mean, self.origins.row(c)))
        });
        (from_origins + shifts.sum::<f64>()).max(0.0) / (height * middle.len() as f64)
    }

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
/// `tolerance` times the mean variance of the columns, or the rounds run out.
pub(super) fn refine(x: &Table, centres: &mut Table, max_rounds: usize, tolerance: f64) {
    let count = centres.height();
    let points = Points::new(centres);
    let mut assignments = points.map_rows(x, |row| Assignment::search(&points, row));
    let mut counted_in: Vec<usize> = assignments.iter().map(|a| a.cluster).collect();
    let mut totals = Totals::of(x, centres, &counted_in);
    let tolerance = tolerance * totals.variance(assignments.iter().map(|a| a.own * a.own).sum());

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
    fn the_totals_give_the_variance() {
        let x = Table::new(vec![0.0, 2.0, 10.0, 12.0], 1);
        let totals = Totals::of(&x, &x.select([0, 3]), &[0, 0, 1, 1]);
        assert_eq!(totals.variance(8.0), 26.0);
    }

    #[test]
    fn a_centre_without_rows_moves_to_the_worst_served_row() {
        let x = Table::new(vec![0.0, 1.0, 10.0], 1);
        let mut centres = Table::new(vec![0.0, 100.0], 1);
        refine(&x, &mut centres, 10, 0.0);
        assert_eq!(centres.values(), [0.5, 10.0]);
    }
}
