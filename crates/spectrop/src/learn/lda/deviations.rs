//! Rows less their class means, for what the moments cannot give: the dual form and Ledoit-Wolf.

use core_types::Result;
use rayon::prelude::*;

use crate::learn::input::{self, Classes, Rows};
use crate::learn::linalg;

pub(super) struct Deviations {
    pub(super) counts: Vec<u64>,
    pub(super) means: Vec<f64>,
    /// Row after row, sorted by class.
    pub(super) values: Vec<f64>,
    width: usize,
}

impl Deviations {
    pub(super) fn of(rows: &dyn Rows, classes: &Classes) -> Result<Self> {
        let (counts, width) = (classes.sizes(), rows.width());
        let mut values = vec![0.0; rows.height() * width];
        let mut free = by_class(&mut values, &counts, width);
        input::for_each_block(rows, 0..rows.height(), |start, block| {
            for (row, &class) in block.chunks_exact(width).zip(&classes.of_row[start..]) {
                let place;
                (place, free[class]) = std::mem::take(&mut free[class]).split_at_mut(width);
                place.copy_from_slice(row);
            }
        })?;
        let parts = by_class(&mut values, &counts, width).into_iter();
        let means = parts.flat_map(|part| input::centre(part, width)).collect();
        Ok(Self {
            counts,
            means,
            values,
            width,
        })
    }

    /// Scales each class down by its Ledoit-Wolf amount, and returns the pooled variance that each
    /// column loses by it.
    pub(super) fn shrink(&mut self) -> Vec<f64> {
        let (width, height) = (self.width, (self.values.len() / self.width) as f64);
        let shrink_class = |part: &mut [f64]| {
            let mut squares = input::sums_of_squares(part, width);
            let amount = ledoit_wolf(part, &squares);
            linalg::scale(part, (1.0 - amount).sqrt());
            linalg::scale(&mut squares, amount / height);
            squares
        };
        let parts = by_class(&mut self.values, &self.counts, width);
        let losses: Vec<Vec<f64>> = parts.into_par_iter().map(shrink_class).collect();
        (0..width)
            .map(|j| losses.iter().map(|loss| loss[j]).sum())
            .collect()
    }
}

fn by_class<'a>(mut values: &'a mut [f64], counts: &[u64], width: usize) -> Vec<&'a mut [f64]> {
    let mut parts = Vec::with_capacity(counts.len());
    for &count in counts {
        let part;
        (part, values) = values.split_at_mut(count as usize * width);
        parts.push(part);
    }
    parts
}

/// How far to shrink the correlations of centred rows towards 0: the sampling variance of the
/// correlations over their sum of squares.
fn ledoit_wolf(centred: &[f64], squares: &[f64]) -> f64 {
    let (width, height) = (squares.len(), centred.len() / squares.len());
    // Two rows correlate perfectly in every pair of columns and show no sampling variance at all.
    if height <= 2 {
        return 1.0;
    }
    let inverse_root = |&sum: &f64| if sum > 0.0 { 1.0 / sum.sqrt() } else { 0.0 };
    let scales: Vec<f64> = squares.iter().map(inverse_root).collect();
    let scaled = centred.iter().zip(scales.iter().cycle());
    let scaled: Vec<f64> = scaled.map(|(value, scale)| value * scale).collect();
    let z = linalg::columns(&scaled, width);
    let products = linalg::gram(if height < width { z.transpose() } else { z });
    let both_triangles = |j| {
        let column = &products.col_as_slice(j)[j..];
        2.0 * linalg::dot(column, column) - column[0] * column[0]
    };
    let norm: f64 = (0..products.ncols()).map(both_triangles).sum();
    let fourth_powers = scaled
        .chunks_exact(width)
        .map(|row| linalg::dot(row, row).powi(2));
    let noise = fourth_powers.sum::<f64>() - norm / height as f64;
    let signal = norm - scales.iter().filter(|&&scale| scale > 0.0).count() as f64;
    if signal > noise.max(0.0) {
        noise.max(0.0) / signal
    } else {
        1.0
    }
}
