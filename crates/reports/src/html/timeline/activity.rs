//! Counts of events as stacked bars against the date, a chart for each folder.

use std::collections::BTreeMap;

use anyhow::Result;
use plotters::prelude::*;

use crate::counts::{Count, Counts};
use crate::html::charts::{axes, draw, span};
use crate::html::dates::DateAxis;
use crate::html::palette::Legend;

const MOST_FOLDERS: usize = 12;

/// Each folder's name and chart.
pub fn charts(counts: &Counts, legend: &Legend) -> Result<Vec<(String, String)>> {
    let (rows, length) = (counts.rows(), counts.seconds());
    let start = |row: &Count<'_>| row.time.without_zone().unix();
    let times = span(rows.iter().map(start));
    let dates = DateAxis::new(times.start..times.end + length);
    let chart = |rows: &[Count<'_>]| {
        let mut heights = BTreeMap::<i64, f64>::new();
        let bar = |row: &Count<'_>| {
            let top = heights.entry(start(row) as i64).or_default();
            let corners = [
                (dates.place(start(row) + 0.05 * length), *top),
                (
                    dates.place(start(row) + 0.95 * length),
                    *top + row.count as f64,
                ),
            ];
            *top += row.count as f64;
            Rectangle::new(corners, legend.of(Some(row.label)).colour.filled())
        };
        let bars = Vec::from_iter(rows.iter().filter(|row| row.count > 0).map(bar));
        let top = 1.05 * heights.into_values().fold(1.0, f64::max);
        let svg = draw((1080, 260), |area| {
            let mut chart = axes(area, dates.axis(), 0.0..top, ["", "Events"], &|x| {
                dates.name(*x)
            })?;
            chart.draw_series(bars)?;
            Ok(())
        })?;
        Ok((rows[0].folder.to_owned(), svg))
    };
    rows.chunk_by(|a, b| a.folder == b.folder)
        .take(MOST_FOLDERS)
        .map(chart)
        .collect()
}
