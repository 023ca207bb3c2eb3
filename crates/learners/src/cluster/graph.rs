//! The weighted, undirected graph of rows that spectral clustering cuts.

use rayon::prelude::*;

use super::numbering::Groups;
use crate::{distance::Points, table::Table};

/// For each row, its neighbours and the weights of the edges to them. No row is its own neighbour.
pub(super) struct Graph {
    edges: Vec<Vec<(u32, f32)>>,
    /// One over the root of each row's total weight.
    scales: Vec<f64>,
}

impl Graph {
    /// An edge weighs a half for each of its ends that has the other among its `k` nearest rows.
    pub fn of_neighbours(x: &Table, k: usize) -> Self {
        let mut edges = vec![Vec::new(); x.height()];
        for (row, nearest) in Points::new(x).k_nearest(x, k, |n| n).iter().enumerate() {
            for &(other, _) in nearest.iter().filter(|found| found.0 != row) {
                edges[row].push((other as u32, 0.5));
                edges[other].push((row as u32, 0.5));
            }
        }
        for list in &mut edges {
            list.sort_unstable_by_key(|edge| edge.0);
            let same_ends = list.chunk_by(|a, b| a.0 == b.0);
            *list = same_ends
                .map(|run| (run[0].0, 0.5 * run.len() as f32))
                .collect();
        }
        Self::new(edges)
    }

    /// An edge weighs `exp(-gamma · distance²)`.
    pub fn of_kernel(x: &Table, gamma: f64) -> Self {
        let points = Points::new(x);
        let edges_of = |row: usize| {
            let mut squared = vec![0.0; x.height()];
            points.distances_into(x.row(row), &mut squared);
            let mut edges = Vec::with_capacity(squared.len());
            let weights = (0..).zip(squared.iter().map(|d| (-gamma * d).exp() as f32));
            edges.extend(weights.filter(|&(other, w)| other as usize != row && w.is_normal()));
            edges
        };
        Self::new((0..x.height()).into_par_iter().map(edges_of).collect())
    }

    fn new(edges: Vec<Vec<(u32, f32)>>) -> Self {
        let scale = |list: &Vec<(u32, f32)>| match list.is_empty() {
            true => 1.0,
            false => list
                .iter()
                .map(|e| f64::from(e.1))
                .sum::<f64>()
                .sqrt()
                .recip(),
        };
        let scales = edges.iter().map(scale).collect();
        Self { edges, scales }
    }

    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// The connected component of each row.
    pub fn components(&self) -> Vec<usize> {
        let mut groups = Groups::singletons(self.edges.len());
        for (row, list) in self.edges.iter().enumerate() {
            for edge in list.iter().take_while(|edge| (edge.0 as usize) < row) {
                groups.join(row, edge.0 as usize);
            }
        }
        groups.labels()
    }

    /// The product of the normalised weights `D^-½ W D^-½` with a block of column vectors.
    pub fn times(&self, block: &Table) -> Table {
        let mut values = vec![0.0; block.values().len()];
        (values.par_chunks_mut(block.width()).enumerate())
            .with_min_len(256)
            .for_each(|(row, out)| {
                // A row without edges is a component, and like any other has eigenvalue 1.
                if self.edges[row].is_empty() {
                    out.copy_from_slice(block.row(row));
                }
                for &(other, weight) in &self.edges[row] {
                    let other = other as usize;
                    let weight = f64::from(weight) * self.scales[row] * self.scales[other];
                    out.iter_mut()
                        .zip(block.row(other))
                        .for_each(|(o, v)| *o += weight * v);
                }
            });
        Table::new(values, block.width())
    }
}
