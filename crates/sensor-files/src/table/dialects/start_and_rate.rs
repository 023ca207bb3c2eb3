//! Wearables such as Empatica's, whose first two rows are the start time and the rate of each column.
//!
//! ```text
//! 1700000000.000000, 1700000000.000000, 1700000000.000000
//! 32.000000, 32.000000, 32.000000
//! 0,0,58
//! ```

use decoding::WarningKind;
use decoding::warning::Warnings;
use signals::Result;
use signals::wording::quoted;

use super::with_roles;
use crate::rate::{Claim, TimeUnit};
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::{Kind, has_value};
use crate::table::layout::Shape;
use crate::table::number::Notation;
use crate::table::preview::Preview;
use crate::text::Cells;

/// The rows after the start time that must be unlike a date.
const CHECKED_ROWS: usize = 16;
/// The rates of these devices' single signals. Another lone number may as well be a sample.
const USUAL_RATES: [f64; 4] = [1.0, 4.0, 32.0, 64.0];

pub(super) fn shape<'a>(
    preview: &'a Preview,
    warnings: &mut Warnings,
) -> Result<Option<Shape<'a>>> {
    let rows = &preview.rows;
    let first = rows.iter().take(8).position(has_value);
    let Some(first) = first.filter(|&first| opens_with_start_time(&rows[first..])) else {
        return Ok(None);
    };
    let (starts, width) = (&rows[first], rows[first + 2].width());
    let claim = |rate: f64, row: usize, sure: bool| Claim {
        rate,
        origin: format!("line {}", preview.lines[row].number),
        sure,
    };
    let spans_table = starts.width() == width;
    let below = shared_rate(&rows[first + 1]).filter(|_| spans_table && starts.iter().all(is_date));
    let beside = rate(starts.get(1)).filter(|_| starts.width() == 2);
    let (claim, start) = match (below, beside) {
        (Some(rate), _) if width > 1 || USUAL_RATES.contains(&rate) => {
            (Some(claim(rate, first + 1, true)), first + 2)
        }
        // A date in words above other rows is an ordinary title.
        _ if number(starts.get(0)).is_none() => return Ok(None),
        (Some(rate), _)
            if !rows[first + 2..]
                .iter()
                .all(|row| shared_rate(row).is_some()) =>
        {
            (Some(claim(rate, first + 1, false)), first + 2)
        }
        (_, Some(rate)) => (Some(claim(rate, first, false)), first + 1),
        _ if spans_table => (None, first + 1),
        _ => return Ok(None),
    };
    if claim.as_ref().is_none_or(|claim| !claim.sure) {
        let (line, date) = (preview.lines[start].number, quoted(starts.get(0)));
        let message = format!(
            "took {date} for the time of the start, and read the samples from line {line} on"
        );
        warnings.add(WarningKind::Skipped, message);
    }
    let names = rows[..first].last().filter(|names| names.width() == width);
    let heading = |column: usize| {
        let name = names.map_or("", |names| names.get(column));
        Heading::with_role(name, Role::Signal, claim.clone())
    };
    with_roles(preview, start, (0..width).map(heading).collect()).map(Some)
}

/// Whether the first row opens with a date, and the rows after it hold only small numbers.
fn opens_with_start_time(rows: &[Cells]) -> bool {
    let is_small = |cell| number(cell).is_some_and(|value| value.is_nan() || value.abs() < 1e7);
    let mut after = rows.iter().skip(1).take(CHECKED_ROWS);
    rows.len() > 2
        && rows[2].width() > 0
        && is_date(rows[0].get(0))
        && after.all(|row| row.iter().all(is_small))
}

fn number(cell: &str) -> Option<f64> {
    Notation::default().parse(cell)
}

fn is_date(cell: &str) -> bool {
    number(cell).map_or_else(
        || Kind::of(cell) == Kind::Timestamp,
        TimeUnit::may_be_since_1970,
    )
}

/// A number that is round enough to be a rate, such as 32 or 62.5.
fn rate(cell: &str) -> Option<f64> {
    number(cell).filter(|&rate| rate >= 1.0 && (rate * 2.0).fract() == 0.0)
}

fn shared_rate(row: &Cells) -> Option<f64> {
    rate(row.get(0)).filter(|&first| row.iter().all(|cell| number(cell) == Some(first)))
}
