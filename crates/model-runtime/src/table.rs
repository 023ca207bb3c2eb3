//! Rows of numbers, and their products and distances, on one thread.

use core_types::{Error, Matrix, Result, check, rows};
use serde::{Deserialize, Serialize};

/// nalgebra has a blocked product only for matrices that are at least this large each way.
const LEAST_BLOCKED: usize = 6;

/// Sums run in so many lanes, because one running sum waits on every addition.
const LANES: usize = 8;

/// At least one row, all of one width and finite.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Table {
    width: usize,
    values: Vec<f64>,
}

#[derive(Deserialize)]
struct Stored {
    width: usize,
    values: Vec<f64>,
}

impl TryFrom<Stored> for Table {
    type Error = Error;

    fn try_from(Stored { width, values }: Stored) -> Result<Self> {
        Self::new(values, width)
    }
}

impl Table {
    pub fn new(values: Vec<f64>, width: usize) -> Result<Self> {
        check::training_rows(rows(&values, width)?)?;
        Ok(Self { width, values })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }
}

/// The rows of `x`, each less `centre`.
pub fn centred(x: &[f32], centre: &[f64]) -> Result<Vec<f64>> {
    let width = centre.len().max(1);
    check::count("features past a whole row", 0, x.len() % width)?;
    let mut values = Vec::with_capacity(x.len());
    for row in x.chunks_exact(width) {
        values.extend(row.iter().zip(centre).map(|(&x, mean)| f64::from(x) - mean));
    }
    Ok(values)
}

/// For each row of `a` in turn, its product with each row of `b`. The rows are `width` long.
pub fn products(a: &[f64], b: &[f64], width: usize) -> Result<Vec<f64>> {
    let (left, right) = (rows(b, width)?, rows(a, width)?);
    if left.nrows().min(right.nrows()).min(width) < LEAST_BLOCKED {
        let row = |a| b.chunks_exact(width).map(move |b| dot(a, b));
        return Ok(a.chunks_exact(width).flat_map(row).collect());
    }
    let columns = core_types::nalgebra::DMatrixView::from_slice(a, width, right.nrows());
    let mut products = Matrix::zeros(left.nrows(), right.nrows());
    products.gemm(1.0, &left, &columns, 0.0);
    Ok(products.data.into())
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| (a - b) * (a - b))
}

fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        lanes = std::array::from_fn(|lane| lanes[lane] + term(a[lane], b[lane]));
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    lanes.into_iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_every_shape_equal_the_plain_loop() {
        for (height, others, width) in [(1, 9, 20), (9, 2, 20), (7, 9, 3), (7, 9, 21), (0, 9, 9)] {
            let values = |count| Vec::from_iter((0..count * width).map(|i| (i * 7 % 23) as f64));
            let (a, b) = (values(height), values(others));
            let plain = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let expected = a
                .chunks(width)
                .flat_map(|a| b.chunks(width).map(move |b| plain(a, b)));
            assert_eq!(products(&a, &b, width).unwrap(), Vec::from_iter(expected));
        }
    }
}
