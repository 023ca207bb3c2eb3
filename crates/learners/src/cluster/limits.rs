//! Checks of the number of rows against what a method was asked for or can afford.

use core_types::Result;

use crate::setting;

pub(super) fn check_clusters(clusters: usize, rows: usize) -> Result<()> {
    setting::require(
        (1..=rows).contains(&clusters),
        "the number of clusters",
        clusters,
        format_args!("from 1 to the number of rows, {rows}"),
    )
}

/// Refuses more rows than a method of quadratic cost allows.
pub(super) fn check_rows(method: &str, rows: usize, limit: usize) -> Result<()> {
    setting::require(
        rows <= limit,
        "the number of rows",
        rows,
        format_args!(
            "at most {limit}, as the cost of {method} grows with its square: \
             take a sample, use k-means or Birch, or raise `row_limit`"
        ),
    )
}
