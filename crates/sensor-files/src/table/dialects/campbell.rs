//! Campbell Scientific's TOA5: a line about the logger, then the names, the units and the processing.

use signals::Result;

use super::with_roles;
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::Kind;
use crate::table::layout::Shape;
use crate::table::preview::Preview;

pub(super) fn shape(preview: &Preview) -> Result<Option<Shape<'_>>> {
    let [logger, names, _, _, first, ..] = &preview.rows[..] else {
        return Ok(None);
    };
    if logger.get(0) != "TOA5" {
        return Ok(None);
    }
    let heading = |column: usize| {
        let role = match (names.get(column), Kind::of(first.get(column))) {
            ("TIMESTAMP", _) => Role::Timestamps,
            ("RECORD", _) | (_, Kind::Text | Kind::Timestamp) => Role::Other,
            _ => Role::Signal,
        };
        Heading::with_role(names.get(column), role, None)
    };
    with_roles(preview, 4, (0..names.width()).map(heading).collect()).map(Some)
}
