//! The ways in which programs and instruments lay out a table.

mod campbell;
mod general;
mod header_rate;
pub(super) mod labview;
mod rigol;
mod start_and_rate;
mod tektronix;

use decoding::warning::Warnings;
use signals::{Error, Result};

use super::columns::Role;
use super::header::Heading;
use super::kind::Kind;
use super::layout::Shape;
use super::number::Notation;
use super::preview::{Line, Preview};
use crate::rate::Claim;
use crate::text::{Cells, Separator};

/// Gives the shape of a table that it knows by its header, and `None` for any other.
type Dialect = for<'a> fn(&'a Preview) -> Result<Option<Shape<'a>>>;

const INSTRUMENTS: [Dialect; 4] = [
    campbell::shape,
    labview::shape,
    rigol::shape,
    tektronix::shape,
];

pub(super) fn separator(lines: &[Line]) -> Result<Separator> {
    labview::separator(lines).map_or_else(|| super::separator::detect(lines), Ok)
}

pub(super) fn shape<'a>(preview: &'a Preview, warnings: &mut Warnings) -> Result<Shape<'a>> {
    for dialect in INSTRUMENTS {
        if let Some(shape) = dialect(preview)? {
            return Ok(shape);
        }
    }
    let mut shape = match start_and_rate::shape(preview, warnings)? {
        Some(shape) if shape.headings.iter().any(|heading| heading.claim.is_some()) => {
            return Ok(shape);
        }
        Some(shape) => shape,
        None => general::shape(preview, warnings)?,
    };
    header_rate::add_to(&mut shape, preview);
    Ok(shape)
}

/// The shape of a table whose header gives each column its role, with numbers from row `start` on.
fn with_roles(preview: &Preview, start: usize, headings: Vec<Heading>) -> Result<Shape<'_>> {
    let is_used = |heading: &Heading| heading.role != Some(Role::Other);
    let holds_numbers = |row: &&Cells| {
        let used = headings.iter().enumerate().filter(|(_, own)| is_used(own));
        let mut kinds = used.map(|(column, _)| Kind::of(row.get(column)));
        kinds.clone().all(|kind| kind != Kind::Text) && kinds.any(Kind::is_value)
    };
    let rows = preview.rows.get(start..).unwrap_or_default();
    let body: Vec<&Cells> = rows.iter().filter(holds_numbers).collect();
    if body.is_empty() {
        return Err(Error::no_samples());
    }
    let kind = |heading| match is_used(heading) {
        true => Kind::Empty,
        false => Kind::Text,
    };
    Ok(Shape {
        start,
        body,
        kinds: headings.iter().map(kind).collect(),
        headings,
        ..Shape::default()
    })
}

/// The rate that a step in a header gives, as far as its digits go. Its unit is `unit` seconds.
fn claim_of_step(cell: &str, unit: f64, line: &Line) -> Option<Claim> {
    let step = Notation::default().parse(cell)?;
    let mantissa = cell.split(['e', 'E']).next()?;
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    let doubt = 0.5 / digits.parse::<f64>().ok()?;
    Claim::of_step(step * unit, doubt, format!("line {}", line.number))
}

fn spectrum_refusal() -> Error {
    Error::unsupported("holds a spectrum, not a signal over time; export the waveform")
}
