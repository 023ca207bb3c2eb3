//! Rigol oscilloscopes, which number the samples and put the time step beside the units.
//!
//! ```text
//! X,CH1,CH2,Start,Increment,
//! Sequence,Volt,Volt,-2.000000e-02,1.000000e-04,
//! 0,8.600000e-03,1.200000e-01,
//! ```

use signals::Result;

use super::{claim_of_step, with_roles};
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::Kind;
use crate::table::layout::Shape;
use crate::table::preview::Preview;

pub(super) fn shape(preview: &Preview) -> Result<Option<Shape<'_>>> {
    let header = (0..preview.rows.len().min(8)).find_map(|row| Some((row, width(preview, row)?)));
    let Some((row, width)) = header else {
        return Ok(None);
    };
    let (names, units) = (&preview.rows[row], &preview.rows[row + 1]);
    let claim = claim_of_step(units.get(width + 1), 1.0, &preview.lines[row + 1]);
    let heading = |column: usize| {
        let name = names.get(column);
        let counts = name.is_empty() || name.eq_ignore_ascii_case("x");
        let role = if counts || column >= width {
            Role::Other
        } else {
            Role::Signal
        };
        Heading::with_role(name, role, claim.clone())
    };
    with_roles(preview, row + 2, (0..names.width()).map(heading).collect()).map(Some)
}

/// The number of columns before `Start`, if `row` is the first of the header's two.
fn width(preview: &Preview, row: usize) -> Option<usize> {
    let [names, units, first, ..] = &preview.rows[row..] else {
        return None;
    };
    let is = |column: usize, name: &str| names.get(column).eq_ignore_ascii_case(name);
    let width =
        (0..names.len()).find(|&column| is(column, "start") && is(column + 1, "increment"))?;
    (!Kind::of(units.get(0)).is_value() && first.get(width + 1).is_empty()).then_some(width)
}
