//! The starting centres of k-means, by greedy k-means++: each is the best of a few rows drawn in
//! proportion to their squared distance from the centres so far.

use rayon::prelude::*;

use crate::distance::{distances_into, distances_to_few};
use crate::{draws::Draws, table::Table};

/// Up to this many values, a table is read again for every centre at little cost.
const SMALL: usize = 1 << 20;

/// The rows that judge the candidates in a large table, for each cluster.
const JURORS: usize = 32;

/// Stops early if every row already lies on a centre.
pub(super) fn seed_centres(x: &Table, count: usize, draws: &mut Draws) -> Table {
    let trials = 2 + (count as f64).ln() as usize;
    let jurors = JURORS * count.max(8);
    let by_jury = x.values().len() > SMALL && x.height() > 8 * jurors;
    let mut seeding = Seeding::new(x, draws.below(x.height()));
    while seeding.centres.len() < count * x.width() {
        let chosen = match by_jury {
            true => seeding.best_for_jury(trials, jurors, draws),
            false => seeding.best_for_all(trials, draws),
        };
        let Some(row) = chosen else { break };
        seeding.centres.extend_from_slice(x.row(row));
    }
    Table::new(seeding.centres, x.width())
}

struct Seeding<'a> {
    x: &'a Table,
    centres: Vec<f64>,
    /// Each row's squared distance from the nearest of the centres that it has `met`.
    nearest: Vec<f64>,
    met: Vec<usize>,
    /// The running sum of `nearest` as it was when every row had met every centre.
    ends: Vec<f64>,
}

impl<'a> Seeding<'a> {
    fn new(x: &'a Table, first: usize) -> Self {
        let mut seeding = Self {
            x,
            centres: x.row(first).to_vec(),
            nearest: vec![f64::INFINITY; x.height()],
            met: vec![0; x.height()],
            ends: Vec::new(),
        };
        seeding.refresh();
        seeding
    }

    /// The candidate that lowers the sum of squared distances most.
    fn best_for_all(&mut self, trials: usize, draws: &mut Draws) -> Option<usize> {
        let total: f64 = self.nearest.iter().sum();
        if total == 0.0 {
            return None;
        }
        let candidates: Vec<usize> = (0..trials)
            .map(|_| draws.weighted(self.nearest.iter().copied(), total))
            .collect();
        let squared = distances_to_few(self.x, &self.x.select(candidates.iter().copied()));
        let best = cheapest(&squared, &self.nearest, |left, _| left);
        for (row, now) in squared.chunks_exact(trials).zip(&mut self.nearest) {
            *now = now.min(row[best]);
        }
        Some(candidates[best])
    }

    /// The same, with the sum estimated from rows drawn as the candidates are. A small, far cluster
    /// is as likely to be drawn as in [`Self::best_for_all`].
    fn best_for_jury(&mut self, trials: usize, jurors: usize, draws: &mut Draws) -> Option<usize> {
        let drawn = self.draw(trials + jurors, draws)?;
        let (candidates, jury) = drawn.split_at(trials);
        let few = self.x.select(candidates.iter().copied());
        let mut squared = vec![0.0; jurors * trials];
        (squared.par_chunks_mut(trials).zip(jury))
            .with_min_len(1 + 16_384 / self.x.width())
            .for_each(|(out, &row)| {
                distances_into(self.x.row(row), few.values(), few.width(), out)
            });
        let now: Vec<f64> = jury.iter().map(|&row| self.nearest[row]).collect();
        Some(candidates[cheapest(&squared, &now, |left, now| left / now)])
    }

    /// Draws by the outdated distances, and keeps a row with the chance of its true distance over
    /// that. The result is exact, and only the rows drawn are read.
    fn draw(&mut self, count: usize, draws: &mut Draws) -> Option<Vec<usize>> {
        let (mut drawn, mut refused, mut scratch) = (Vec::new(), 0, Vec::new());
        while drawn.len() < count {
            if refused > self.x.height() / 8 {
                self.refresh();
                refused = 0;
            }
            let total = *self.ends.last().filter(|&&total| total > 0.0)?;
            let point = (draws.unit() * total).min(total.next_down());
            let row = self.ends.partition_point(|&end| end <= point);
            let outdated =
                self.ends[row] - row.checked_sub(1).map_or(0.0, |before| self.ends[before]);
            let (nearest, met) = (&mut self.nearest[row], &mut self.met[row]);
            meet(self.x.row(row), &self.centres, nearest, met, &mut scratch);
            if draws.unit() * outdated < *nearest {
                drawn.push(row);
            } else {
                refused += 1;
            }
        }
        Some(drawn)
    }

    fn refresh(&mut self) {
        let (x, centres) = (self.x, &self.centres);
        (self.nearest.par_iter_mut().zip(&mut self.met).enumerate())
            .with_min_len(1 + 65_536 / x.width())
            .for_each_init(Vec::new, |scratch, (row, (nearest, met))| {
                meet(x.row(row), centres, nearest, met, scratch);
            });
        let running = |sum: &mut f64, squared: &f64| {
            *sum += squared;
            Some(*sum)
        };
        self.ends = self.nearest.iter().scan(0.0, running).collect();
    }
}

/// Brings a row's distance up to date with the centres that it has not met.
fn meet(row: &[f64], centres: &[f64], nearest: &mut f64, met: &mut usize, scratch: &mut Vec<f64>) {
    let new = &centres[*met * row.len()..];
    if !new.is_empty() {
        scratch.resize(new.len() / row.len(), 0.0);
        distances_into(row, new, row.len(), scratch);
        *nearest = scratch.iter().copied().fold(*nearest, f64::min);
        *met += scratch.len();
    }
}

/// The column of `squared` with the least total `cost` of what is left of each row's distance.
fn cheapest(squared: &[f64], nearest: &[f64], cost: impl Fn(f64, f64) -> f64) -> usize {
    let mut costs = vec![0.0; squared.len() / nearest.len()];
    for (row, &now) in squared.chunks_exact(costs.len()).zip(nearest) {
        (costs.iter_mut().zip(row)).for_each(|(total, d)| *total += cost(d.min(now), now));
    }
    (1..costs.len()).fold(0, |best, i| if costs[i] < costs[best] { i } else { best })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outdated_distances_still_draw_in_proportion_to_the_true_ones() {
        let x = Table::new([0.0, 1.0, 8.0, 10.0].repeat(5_000), 1);
        let mut seeding = Seeding::new(&x, 0);
        seeding.centres.push(10.0);
        let drawn = seeding.draw(4_000, &mut Draws::new(1, 0)).unwrap();
        let share = |kind| drawn.iter().filter(|&row| row % 4 == kind).count() as f64 / 4e3;
        assert_eq!((share(0), share(3)), (0.0, 0.0));
        assert!((share(1) - 0.2).abs() < 0.02, "{}", share(1));
    }

    #[test]
    fn a_large_table_gives_a_lone_row_its_centre_and_stops_at_its_distinct_rows() {
        let value = |at: usize| {
            if at / 128 == 77 {
                0.001
            } else {
                (at / 128 % 3) as f64
            }
        };
        let x = Table::new((0..128 * 9_000).map(value).collect(), 128);
        let centres = seed_centres(&x, 6, &mut Draws::new(0, 0));
        let mut found: Vec<f64> = centres.rows().map(|row| row[0]).collect();
        found.sort_by(f64::total_cmp);
        assert_eq!(found, [0.0, 0.001, 1.0, 2.0]);
    }
}
