//! The merges of agglomerative clustering, by the nearest-neighbour chain.

use serde::{Deserialize, Serialize};

use super::numbering::Groups;
use super::pairs::{Neighbour, Pairs};
use crate::table::Table;

/// The distance between two clusters, from the Euclidean distances between their rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Linkage {
    /// The root of twice the rise in the sum of squares that merging them would cause.
    #[default]
    Ward,
    /// The largest distance between a row of one and a row of the other.
    Complete,
    /// The mean of those distances.
    Average,
    /// The least of those distances.
    Single,
}

/// The joining of the clusters that hold two rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Merge {
    pub rows: (usize, usize),
    pub distance: f64,
}

/// All the merges, by rising distance, of rows that each stand for `sizes` observations.
pub(super) fn merges(x: &Table, mut sizes: Vec<f64>, linkage: Linkage) -> Vec<Merge> {
    // Ward's update is linear in squared distances, so those are kept until the end.
    let mut pairs = match linkage {
        Linkage::Ward => Pairs::new(x, |a, b, squared| {
            squared * (2.0 * sizes[a] * sizes[b] / (sizes[a] + sizes[b]))
        }),
        _ => Pairs::new(x, |_, _, squared| squared.sqrt()),
    };
    let mut active: Vec<usize> = (0..x.height()).collect();
    // A merge brings nothing closer, so a neighbour stays the nearest until it is merged itself.
    let mut neighbours: Vec<_> = pairs.all_nearest().into_iter().map(Some).collect();
    let mut chain = Vec::new();
    let mut merges = Vec::with_capacity(active.len());
    while active.len() > 1 {
        let tip = chain.pop().unwrap_or(active[0]);
        let Neighbour {
            row: nearest,
            distance: between,
        } = *neighbours[tip].get_or_insert_with(|| pairs.nearest(tip, &active));
        // Turning back on a tie is what keeps the chain from running in a circle.
        let Some(previous) = chain.pop_if(|&mut previous| pairs.get(tip, previous) <= between)
        else {
            chain.extend([tip, nearest]);
            continue;
        };
        let (kept, gone) = (tip.min(previous), tip.max(previous));
        active.remove(active.partition_point(|&cluster| cluster < gone));
        let (m, n) = (sizes[kept], sizes[gone]);
        let mut closest = Neighbour::NONE;
        for &other in active.iter().filter(|&&other| other != kept) {
            let (a, b, size) = (pairs.get(kept, other), pairs.get(gone, other), sizes[other]);
            let merged = match linkage {
                Linkage::Ward => {
                    ((m + size) * a + (n + size) * b - size * between) / (m + n + size)
                }
                Linkage::Complete => a.max(b),
                Linkage::Average => (m * a + n * b) / (m + n),
                Linkage::Single => a.min(b),
            };
            // The chain relies on a merge bringing nothing closer, which rounding could break.
            let merged = merged.max(a.min(b));
            pairs.set(kept, other, merged);
            closest.offer(other, merged);
            if let Some(known) = &mut neighbours[other] {
                if merged <= known.distance {
                    known.row = known.row.min(kept);
                } else if known.row == kept || known.row == gone {
                    neighbours[other] = None;
                }
            }
        }
        neighbours[kept] = Some(closest);
        sizes[kept] += n;
        merges.push(Merge {
            rows: (kept, gone),
            distance: if linkage == Linkage::Ward {
                between.sqrt()
            } else {
                between
            },
        });
    }
    merges.sort_by(|a, b| a.distance.total_cmp(&b.distance));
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
