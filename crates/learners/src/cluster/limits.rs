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
