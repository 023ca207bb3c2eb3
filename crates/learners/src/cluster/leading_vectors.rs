//! The leading eigenvectors of a graph, by subspace iteration with a Chebyshev filter.
//!
//! A block method, because well separated clusters give repeated eigenvalues, which a
//! single-vector method finds only once.

use core_types::{Result, eigen};
use faer::{Mat, MatRef};

use super::graph::Graph;
use crate::symmetric::{dot, product};
use crate::{draws::Draws, table::Table};

const TOLERANCE: f64 = 1e-7;
const MOST_ROUNDS: usize = 100;
const MOST_DEGREE: f64 = 100.0;

/// The most that one filter may favour a direction, so that the weaker ones survive rounding.
const MOST_GAIN: f64 = 1e6;

/// The `count` eigenvectors of the normalised weights with the largest eigenvalues, as columns.
pub(super) fn leading_vectors(graph: &Graph, count: usize, draws: &mut Draws) -> Result<Table> {
    let height = graph.scales().len();
    // The spare vectors widen the gap between what is wanted and what is damped.
    let width = (count + 6 + count / 4).min(height);
    let mut block = Table::new(
        (0..height * width).map(|_| draws.unit() - 0.5).collect(),
        width,
    );
    let mut round = 0;
    loop {
        let basis = orthonormal(&block);
        let image = graph.times(&basis);
        let (values, rotation) =
            eigen::symmetric(product(basis.as_faer().transpose(), image.as_faer()).as_ref())?;
        let vectors = product(basis.as_faer(), rotation.as_ref());
        let images = product(image.as_faer(), rotation.as_ref());
        let settled = (width - count..width).all(|j| {
            let pairs = images.col_as_slice(j).iter().zip(vectors.col_as_slice(j));
            pairs
                .map(|(i, v)| (i - values[j] * v).powi(2))
                .sum::<f64>()
                .sqrt()
                <= TOLERANCE
        });
        if settled || round == MOST_ROUNDS {
            if !settled {
                log::warn!("the spectral embedding did not settle; the clusters may be unclear");
            }
            return Ok(table(vectors.subcols(width - count, count)));
        }
        block = filter(
            graph,
            table(vectors.as_ref()),
            values[0].clamp(-0.5, 1.0 - 1e-4),
        );
        round += 1;
    }
}

/// Applies the Chebyshev polynomial that stays small from -1 to `cut` and climbs steeply above.
fn filter(graph: &Graph, block: Table, cut: f64) -> Table {
    let (middle, half) = ((cut - 1.0) / 2.0, (cut + 1.0) / 2.0);
    let degree = (MOST_GAIN.acosh() / ((1.0 - middle) / half).acosh()).clamp(1.0, MOST_DEGREE);
    let mut previous = vec![0.0; block.values().len()];
    let mut current = block;
    for step in 0..degree as usize {
        let factor = if step == 0 { 1.0 } else { 2.0 } / half;
        let image = graph.times(&current);
        for ((next, image), now) in previous
            .iter_mut()
            .zip(image.values())
            .zip(current.values())
        {
            *next = factor * (image - middle * now) - *next;
        }
        let next = Table::new(previous, current.width());
        previous = std::mem::replace(&mut current, next).into_values();
    }
    current
}

/// Gram-Schmidt, twice over, since once leaves nearly parallel columns far from orthogonal.
fn orthonormal(block: &Table) -> Table {
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for index in 0..block.width() {
        let mut column: Vec<f64> = block.rows().map(|row| row[index]).collect();
        for earlier in columns.iter().chain(&columns) {
            let along = dot(&column, earlier);
            column
                .iter_mut()
                .zip(earlier)
                .for_each(|(v, e)| *v -= along * e);
        }
        let length = dot(&column, &column).sqrt().max(f64::MIN_POSITIVE);
        column.iter_mut().for_each(|v| *v /= length);
        columns.push(column);
    }
    table(Mat::from_fn(block.height(), block.width(), |i, j| columns[j][i]).as_ref())
}

fn table(matrix: MatRef<'_, f64>) -> Table {
    let values = matrix.row_iter().flat_map(|row| row.iter().copied());
    Table::new(values.collect(), matrix.ncols())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_the_same_space_as_a_full_decomposition() {
        let mut draws = Draws::new(1, 0);
        let x = Table::new((0..300).map(|_| draws.unit()).collect(), 2);
        for graph in [Graph::of_neighbours(&x, 8), Graph::of_kernel(&x, 5.0)] {
            let dense = graph.times(&table(Mat::identity(150, 150).as_ref()));
            let exact = eigen::symmetric(dense.as_faer()).unwrap().1;
            let found = leading_vectors(&graph, 4, &mut draws).unwrap();
            let overlap = product(exact.subcols(146, 4).transpose(), found.as_faer());
            let captured: f64 = table(overlap.as_ref()).values().iter().map(|v| v * v).sum();
            assert!((captured - 4.0).abs() < 1e-8, "{captured}");
        }
    }
}
