//! Packs whole groups into folds so that every class is spread evenly.

use crate::numbering::Numbering;

/// What each group holds: for each of its classes, its share of that class's observations.
pub(super) struct Groups {
    shares: Vec<Vec<(usize, f64)>>,
    sizes: Vec<usize>,
    classes: usize,
}

impl Groups {
    pub(super) fn new(labels: &Numbering, groups: &Numbering) -> Self {
        let mut totals = vec![0.0; labels.distinct];
        for &class in &labels.numbers {
            totals[class] += 1.0;
        }
        let members = groups.members();
        let shares_of = |rows: &Vec<usize>| {
            let mut classes: Vec<usize> = rows.iter().map(|&row| labels.numbers[row]).collect();
            classes.sort_unstable();
            let share = |run: &[usize]| (run[0], run.len() as f64 / totals[run[0]]);
            classes.chunk_by(PartialEq::eq).map(share).collect()
        };
        Self {
            shares: members.iter().map(shares_of).collect(),
            sizes: members.iter().map(Vec::len).collect(),
            classes: labels.distinct,
        }
    }

    /// How far each group can upset the balance: the sum of its squared shares.
    pub(super) fn bulk(&self) -> Vec<f64> {
        let bulk = |shares: &Vec<(usize, f64)>| shares.iter().map(|(_, s)| s * s).sum();
        self.shares.iter().map(bulk).collect()
    }

    /// The fold of each group. In `order`, each goes where it adds least to the sum, over folds
    /// and classes, of the squared share; among equals, to the smallest fold.
    pub(super) fn pack(&self, order: &[usize], folds: usize) -> Vec<usize> {
        let mut fold_of = vec![0; order.len()];
        let mut fold_sizes = vec![0; folds];
        // For each class, the folds that hold some of it. A dense table could be huge.
        let mut held: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.classes];
        let mut costs = vec![0.0; folds];
        for (turn, &group) in order.iter().enumerate() {
            let shares = &self.shares[group];
            // An empty fold costs nothing, so the first groups open one each.
            let fold = if turn < folds {
                turn
            } else {
                costs.fill(0.0);
                for &(class, share) in shares {
                    for &(fold, present) in &held[class] {
                        costs[fold] += share * present;
                    }
                }
                cheapest(&costs, &fold_sizes)
            };
            fold_of[group] = fold;
            fold_sizes[fold] += self.sizes[group];
            for &(class, share) in shares {
                let held = &mut held[class];
                match held.binary_search_by_key(&fold, |&(fold, _)| fold) {
                    Ok(position) => held[position].1 += share,
                    Err(position) => held.insert(position, (fold, share)),
                }
            }
        }
        fold_of
    }
}

fn cheapest(costs: &[f64], sizes: &[usize]) -> usize {
    // Equal costs summed in another order differ in their last bits.
    let limit = costs.iter().copied().fold(f64::INFINITY, f64::min) * (1.0 + 1e-10);
    (0..costs.len())
        .filter(|&fold| costs[fold] <= limit)
        .min_by_key(|&fold| sizes[fold])
        .unwrap_or_default()
}
