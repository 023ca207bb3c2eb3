//! The merges of agglomerative clustering, by the nearest-neighbour chain.

use serde::{Deserialize, Serialize};

use super::linkage::{Clusters, Linkage};
use super::numbering::Groups;
use super::{pairs::Pairs, ward::Means};
use crate::table::Table;

/// The joining of the clusters that hold two rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Merge {
    pub rows: (usize, usize),
    pub distance: f64,
}

/// Up to this many columns, Ward's linkage is quicker from the means than from stored distances.
const NARROW: usize = 96;

/// All the merges, by rising distance, of rows that each stand for `sizes` observations.
pub(super) fn merges(x: &Table, sizes: Vec<f64>, linkage: Linkage) -> Vec<Merge> {
    let mut merges = match linkage {
        Linkage::Ward if x.width() <= NARROW => follow_chain(&mut Means::new(x, sizes), x.height()),
        _ => follow_chain(&mut Pairs::new(x, sizes, linkage), x.height()),
    };
    if linkage == Linkage::Ward {
        merges
            .iter_mut()
            .for_each(|merge| merge.distance = merge.distance.sqrt());
    }
    merges.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    merges
}

fn follow_chain(clusters: &mut dyn Clusters, count: usize) -> Vec<Merge> {
    let mut chain = Vec::new();
    let mut merges = Vec::with_capacity(count);
    while merges.len() + 1 < count {
        let tip = chain.pop().unwrap_or(0);
        let (nearest, distance) = clusters.nearest(tip);
        // Turning back on a tie is what keeps the chain from running in a circle.
        let Some(previous) =
            chain.pop_if(|&mut previous| clusters.between(tip, previous) <= distance)
        else {
            chain.extend([tip, nearest]);
            continue;
        };
        let rows = (tip.min(previous), tip.max(previous));
        clusters.merge(rows.0, rows.1);
        // Rounding can lead the chain back to a cluster that is in it already.
        chain.retain(|&cluster| cluster != tip && cluster != previous);
        chain.dedup();
        merges.push(Merge { rows, distance });
    }
    merges
}

/// The cluster of each row when all but the last `clusters - 1` merges are made.
pub(super) fn cut(merges: &[Merge], clusters: usize) -> Vec<usize> {
    let mut groups = Groups::singletons(merges.len() + 1);
    for merge in &merges[..merges.len() + 1 - clusters] {
        groups.join(merge.rows.0, merge.rows.1);
    }
    groups.labels()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draws::Draws;

    #[test]
    fn means_and_stored_distances_give_the_same_merges() {
        let mut draws = Draws::new(1, 0);
        let x = Table::new((0..600).map(|_| 1e3 + draws.unit()).collect(), 3);
        let sizes: Vec<f64> = (0..200).map(|_| 1.0 + draws.below(4) as f64).collect();
        let from_means = follow_chain(&mut Means::new(&x, sizes.clone()), 200);
        let from_pairs = follow_chain(&mut Pairs::new(&x, sizes, Linkage::Ward), 200);
        assert_eq!(from_means.len(), 199);
        for (ours, theirs) in from_means.iter().zip(from_pairs) {
            assert_eq!(ours.rows, theirs.rows);
            approx::assert_relative_eq!(ours.distance, theirs.distance, max_relative = 1e-9);
        }
    }
}
