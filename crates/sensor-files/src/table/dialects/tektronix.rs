//! Tektronix oscilloscopes that put their settings beside the first samples, not above them.
//!
//! ```text
//! Record Length,2.500000e+03,,  -0.020000000000,   0.00860,
//! Sample Interval,1.000000e-04,,  -0.019900000000,   0.23340,
//! ```
//!
//! Several channels repeat these five columns side by side.

use signals::Result;

use super::{claim_of_step, spectrum_refusal, with_roles};
use crate::limits::MAX_CHANNELS;
use crate::rate::TimeUnit;
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::Kind;
use crate::table::layout::Shape;
use crate::table::preview::Preview;
use crate::text::Cells;

const TIME_COLUMN: usize = 3;
const VALUE_COLUMN: usize = 4;
const SETTING_ROWS: usize = 32;

pub(super) fn shape(preview: &Preview) -> Result<Option<Shape<'_>>> {
    let rows = &preview.rows;
    let Some(start) = rows.iter().take(8).position(|row| opens_channel(row, 0)) else {
        return Ok(None);
    };
    let width = rows[start].width().min(MAX_CHANNELS + 1);
    let mut headings = vec![Heading::with_role("", Role::Other, None); width + VALUE_COLUMN];
    for first in (0..width).filter(|&column| opens_channel(&rows[start], column)) {
        let setting = |name: &str| {
            let mut settings = rows
                .iter()
                .zip(&preview.lines)
                .skip(start)
                .take(SETTING_ROWS);
            let (row, line) =
                settings.find(|(row, _)| row.get(first).eq_ignore_ascii_case(name))?;
            Some((row.get(first + 1), line))
        };
        if setting("Horizontal Units").is_some_and(|(unit, _)| unit == "Hz") {
            return Err(spectrum_refusal());
        }
        let claim = setting("Sample Interval").and_then(|(step, at)| claim_of_step(step, 1.0, at));
        if claim.is_none() {
            headings[first + TIME_COLUMN].role = Some(Role::Time(TimeUnit::Stated(1.0)));
        }
        let source = setting("Source").map_or("", |(name, _)| name);
        headings[first + VALUE_COLUMN] = Heading::with_role(source, Role::Signal, claim);
    }
    headings.truncate(width);
    with_roles(preview, start, headings).map(Some)
}

/// Whether the settings above the samples, where newer models put them, give times in seconds.
pub(super) fn counts_seconds(settings: &[Cells]) -> bool {
    let says_so =
        |row: &Cells| row.get(0) == "Horizontal Units" && row.get(1).eq_ignore_ascii_case("s");
    settings.iter().any(says_so)
}

fn opens_channel(row: &Cells, column: usize) -> bool {
    let kind = |offset: usize| Kind::of(row.get(column + offset));
    row.get(column).eq_ignore_ascii_case("Record Length")
        && kind(2) != Kind::Number
        && [kind(TIME_COLUMN), kind(VALUE_COLUMN)] == [Kind::Number; 2]
}
