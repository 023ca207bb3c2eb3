//! The assignment problem, by shortest augmenting paths over the pairs that occur.

use std::{cmp::Reverse, collections::BinaryHeap};

use foldhash::HashMap;

/// The largest total gain of a one-to-one matching of rows to columns, in which any may stay
/// unmatched. Each item is `(row, column, gain)`; the gains of a repeated pair add up.
pub(crate) fn best_total(gains: impl Iterator<Item = (usize, usize, f64)>) -> f64 {
    let mut summed = HashMap::<(usize, usize), f64>::default();
    for (row, column, gain) in gains {
        *summed.entry((row, column)).or_default() += gain;
    }
    solve(Vec::from_iter(summed))
}

fn solve(mut gains: Vec<((usize, usize), f64)>) -> f64 {
    gains.sort_unstable_by_key(|&(pair, _)| pair);
    let width = gains
        .iter()
        .map(|&((_, column), _)| column + 1)
        .max()
        .unwrap_or(0);
    let rows: Vec<Vec<(usize, f64)>> = (gains.chunk_by(|a, b| a.0.0 == b.0.0).zip(width..))
        .map(|(row, own_column)| {
            let edges = row.iter().map(|&((_, column), gain)| (column, gain));
            // A column that no other row can take stands for staying unmatched.
            edges.chain([(own_column, 0.0)]).collect()
        })
        .collect();
    let mut columns = vec![Column::default(); width + rows.len()];
    (0..rows.len()).for_each(|row| augment(row, &rows, &mut columns));
    let held = columns.iter().filter_map(|column| column.holder);
    held.map(|claim| claim.gain).sum()
}

#[derive(Clone, Copy, Default)]
struct Column {
    /// Every matched row holds a column whose gain less its price is the row's best.
    price: f64,
    holder: Option<Claim>,
}

#[derive(Clone, Copy)]
struct Claim {
    row: usize,
    gain: f64,
}

/// The cheapest known way to pass a column to a new holder.
#[derive(Clone, Copy)]
struct Step {
    loss: f64,
    claim: Claim,
    /// The column that the new holder gives up.
    vacated: Option<usize>,
    settled: bool,
}

/// Matches one more row, moving others along the path that loses least (Dijkstra's search).
fn augment(start: usize, rows: &[Vec<(usize, f64)>], columns: &mut [Column]) {
    let mut steps = HashMap::<usize, Step>::default();
    let mut queue = BinaryHeap::new();
    let profit = |&(column, gain): &(usize, f64)| gain - columns[column].price;
    let mut base = rows[start].iter().map(profit).fold(0.0, f64::max);
    let (mut row, mut vacated) = (start, None);
    let (free, final_loss) = loop {
        for edge @ &(column, gain) in &rows[row] {
            let loss = (base - profit(edge)).max(0.0);
            if steps
                .get(&column)
                .is_none_or(|known| !known.settled && loss < known.loss)
            {
                let (claim, settled) = (Claim { row, gain }, false);
                steps.insert(
                    column,
                    Step {
                        loss,
                        claim,
                        vacated,
                        settled,
                    },
                );
                // Bits order losses, which are not negative. In a tie a free column ends the search.
                let taken = columns[column].holder.is_some();
                queue.push(Reverse((loss.abs().to_bits(), taken, column)));
            }
        }
        let (column, loss) = std::iter::from_fn(|| queue.pop())
            .find_map(|Reverse((_, _, column))| {
                let step = steps.get_mut(&column).filter(|step| !step.settled)?;
                step.settled = true;
                Some((column, step.loss))
            })
            .expect("the starting row's own column is free");
        let Some(holder) = columns[column].holder else {
            break (column, loss);
        };
        base = loss + profit(&(column, holder.gain));
        (row, vacated) = (holder.row, Some(column));
    };
    for (&column, step) in steps.iter().filter(|(_, step)| step.settled) {
        columns[column].price += final_loss - step.loss;
    }
    for column in std::iter::successors(Some(free), |column| steps[column].vacated) {
        columns[column].holder = Some(steps[&column].claim);
    }
}
