//! Ward's distances from the clusters' means. Narrow means stay in the cache, so computing a
//! distance afresh is quicker than fetching a stored one.

use super::linkage::Clusters;
use crate::distance::{LANES, Points, squared_distance};
use crate::table::Table;

pub(super) struct Means {
    /// By the row that names the cluster.
    means: Table,
    sizes: Vec<f64>,
    places: Vec<usize>,
    /// The clusters that remain, packed in no order: their means, names and inverse sizes.
    points: Points,
    names: Vec<usize>,
    inverses: Vec<f64>,
}

impl Means {
    pub fn new(x: &Table, sizes: Vec<f64>) -> Self {
        let mut inverses: Vec<f64> = sizes.iter().map(|size| size.recip()).collect();
        inverses.resize(x.height().next_multiple_of(LANES), 1.0);
        Self {
            means: x.clone(),
            sizes,
            places: (0..x.height()).collect(),
            points: Points::new(x),
            names: (0..x.height()).collect(),
            inverses,
        }
    }

    fn put(&mut self, cluster: usize, place: usize) {
        self.points.set(place, self.means.row(cluster));
        self.inverses[place] = self.sizes[cluster].recip();
        (self.names[place], self.places[cluster]) = (cluster, place);
    }
}

fn ward(squared: f64, inverse_a: f64, inverse_b: f64) -> f64 {
    2.0 * squared / (inverse_a + inverse_b)
}

impl Clusters for Means {
    fn between(&self, a: usize, b: usize) -> f64 {
        let squared = squared_distance(self.means.row(a), self.means.row(b));
        ward(squared, self.sizes[a].recip(), self.sizes[b].recip())
    }

    fn nearest(&self, cluster: usize) -> (usize, f64) {
        let inverse = self.sizes[cluster].recip();
        let mut best = (f64::INFINITY, usize::MAX);
        self.points.scan_part(
            0..self.names.len(),
            self.means.row(cluster),
            #[inline(always)]
            |first, panel| {
                let costs = || {
                    (panel.iter().zip(&self.inverses[first..][..LANES]))
                        .map(|(&squared, &other)| ward(squared, inverse, other))
                };
                // A fold has no early exit, so it vectorises.
                if costs().fold(false, |any, cost| any | (cost <= best.0)) {
                    for found in costs().zip(self.names[first..].iter().copied()) {
                        if found.1 != cluster && found < best {
                            best = found;
                        }
                    }
                }
            },
        );
        (best.1, best.0)
    }

    fn merge(&mut self, kept: usize, gone: usize) {
        self.sizes[kept] += self.sizes[gone];
        let (share, other) = (
            self.sizes[gone] / self.sizes[kept],
            self.means.row(gone).to_vec(),
        );
        for (mean, other) in self.means.row_mut(kept).iter_mut().zip(other) {
            *mean += share * (other - *mean);
        }
        self.put(kept, self.places[kept]);
        let last = self.names.len() - 1;
        self.put(self.names[last], self.places[gone]);
        self.names.truncate(last);
    }
}
