//! Wearables such as Empatica's, whose first two rows are the start time and the rate of each column.
//!
//! ```text
//! 1700000000.000000, 1700000000.000000, 1700000000.000000
//! 32.000000, 32.000000, 32.000000
//! 0,0,58
//! ```

use super::with_roles;
use crate::Result;
use crate::rate::{Claim, TimeUnit};
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::Kind;
use crate::table::layout::Shape;
use crate::table::number::Notation;
use crate::table::preview::Preview;
use crate::text::Cells;

/// The rows of samples that must be unlike a date.
const CHECKED_ROWS: usize = 16;

pub(super) fn shape(preview: &Preview) -> Result<Option<Shape<'_>>> {
    let rows = &preview.rows;
    let has_value = |row: &Cells| row.iter().any(|cell| Kind::of(cell).is_value());
    let Some(first) = rows.iter().take(8).position(has_value) else {
        return Ok(None);
    };
    let [starts, rates, samples @ ..] = &rows[first..] else {
        return Ok(None);
    };
    let width = starts.width();
    let is_rate = |cell| number(cell).is_some_and(|rate| rate > 0.0 && rate <= 1e6);
    let is_small =
        |cell| Kind::of(cell) == Kind::Empty || number(cell).is_some_and(|x| x.abs() < 1e8);
    let fits = starts.iter().all(is_date)
        && rates.width() == width
        && rates.iter().all(is_rate)
        && samples.first().is_some_and(|row| row.width() == width)
        && (samples.iter().take(CHECKED_ROWS)).all(|row| row.iter().all(is_small));
    if !fits {
        return Ok(None);
    }
    let names = rows[..first].last().filter(|names| names.width() == width);
    let origin = format!("line {}", preview.lines[first + 1].number);
    // A lone date may also be the title of a column whose first sample follows it.
    let sure = width > 1 || number(starts.get(0)).is_some();
    let heading = |column: usize| {
        let claim = number(rates.get(column)).map(|rate| Claim {
            rate,
            origin: origin.clone(),
            sure,
        });
        let name = names.map_or("", |names| names.get(column));
        Heading::with_role(name, Role::Signal, claim)
    };
    if !sure && number(rates.get(0)).is_some_and(|rate| !is_usual_rate(rate)) {
        return Ok(None);
    }
    with_roles(preview, first + 2, (0..width).map(heading).collect()).map(Some)
}

fn number(cell: &str) -> Option<f64> {
    Notation::default().parse(cell)
}

fn is_date(cell: &str) -> bool {
    number(cell).map_or_else(
        || Kind::of(cell) == Kind::Timestamp,
        TimeUnit::is_recent_second,
    )
}

/// The rates of these devices' single signals.
fn is_usual_rate(rate: f64) -> bool {
    [1.0, 4.0, 32.0, 64.0].contains(&rate)
}
