//! Applies a fitted linear map to rows.

use core_types::{Error, Float, Matrix, Result, check};
use rayon::prelude::*;

use super::input::{self, BLOCK, Rows};
use super::linalg::{self, View};

/// `(x − origin) · weights` for each row `x`, row after row.
pub(super) fn apply(
    rows: &dyn Rows,
    origin: Option<&[f64]>,
    weights: View<'_>,
) -> Result<Vec<f64>> {
    let (width, outputs) = weights.shape();
    check::count("columns", width, rows.width())?;
    if width == 0 || outputs == 0 {
        input::for_each_block(rows, 0..rows.height() * width.min(1), |_, _| ())?;
        return Ok(vec![0.0; rows.height() * outputs]);
    }
    let map_block = |buffer: &mut Vec<f64>, (index, mapped): (usize, &mut [f64])| {
        buffer.resize(mapped.len() / outputs * width, 0.0);
        rows.read(index * BLOCK, buffer)?;
        if let Some(origin) = origin {
            input::subtract(buffer, origin);
        }
        let mapped = linalg::columns_mut(mapped, outputs);
        linalg::add_product(
            mapped,
            1.0,
            weights.transpose(),
            linalg::columns(buffer, width),
        );
        Ok(())
    };
    let mut mapped = vec![0.0; rows.height() * outputs];
    if rows.height() <= BLOCK {
        map_block(&mut Vec::new(), (0, &mut mapped))?;
    } else {
        let blocks = mapped.par_chunks_mut(BLOCK * outputs).enumerate();
        let outcomes: Vec<Result<()>> = blocks.map_init(Vec::new, map_block).collect();
        outcomes.into_iter().collect::<Result<()>>()?;
    }
    Ok(mapped)
}

/// Adds `offset` to each row.
pub(super) fn add(values: &mut [f64], offset: &[f64]) {
    for row in values.chunks_exact_mut(offset.len()) {
        for (value, offset) in row.iter_mut().zip(offset) {
            *value += offset;
        }
    }
}

/// The matrix of `height` rows that `values` lists row after row.
pub(super) fn output<T: Float>(values: &[f64], height: usize, width: usize) -> Result<Matrix<T>> {
    let matrix = Matrix::from_fn(height, width, |i, j| T::cast(values[i * width + j]));
    if matrix.as_slice().iter().all(|value| value.is_finite()) {
        return Ok(matrix);
    }
    Err(overflow())
}

pub(super) fn overflow() -> Error {
    Error::Numerical("the result is too large for its number type".into())
}
