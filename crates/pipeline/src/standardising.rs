//! Fitting the standard scores of rows that are too many to copy at once.

use core_types::{Error, FitUnsupervised, PartialFitUnsupervised, Result};
use model_runtime::standardiser::Standardiser;
use preprocess::Scaler;

/// Rows are copied this many at a time: enough for fast products, and small beside a large data set.
pub(crate) const BLOCK_ROWS: usize = 1024;

pub(crate) fn standardiser(rows: &[&[f32]]) -> Result<Standardiser> {
    let mut blocks = rows.chunks(BLOCK_ROWS).map(<[_]>::concat);
    let what = "the list of examples";
    let first = blocks.next().ok_or(Error::Empty { what })?;
    let width = rows[0].len();
    let mut scaler = Scaler::params().fit(&core_types::rows(&first, width)?)?;
    for block in blocks {
        scaler.partial_fit(&core_types::rows(&block, width)?)?;
    }
    Ok(Standardiser(scaler))
}
