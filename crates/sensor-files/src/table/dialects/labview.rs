//! LabVIEW measurement files (`.lvm`): a file header, then segments that may each have their own.

use signals::wording::quoted;
use signals::{Error, Result};

use super::{claim_of_step, spectrum_refusal, with_roles};
use crate::rate::TimeUnit;
use crate::table::columns::Role;
use crate::table::header::Heading;
use crate::table::kind::Kind;
use crate::table::layout::Shape;
use crate::table::number::Notation;
use crate::table::preview::{Line, Preview};
use crate::text::{self, Cells, Separator};

const SIGNATURE: &str = "LabVIEW Measurement";
const END_OF_HEADER: &str = "***End_of_Header***";
const TIME: &str = "X_Value";
const STEP: &str = "Delta_X";
/// How the first row of a header can start.
const OPENINGS: [&str; 6] = [SIGNATURE, "Channels", "Notes", "Test_", "UUT_", TIME];

/// The separator of a measurement file, which follows the name of each setting.
pub(super) fn separator(lines: &[Line]) -> Option<Separator> {
    let after = |line: &Line, name: &str| {
        let text = line.text.trim_start_matches(['\u{feff}', '"']);
        Some(
            text.strip_prefix(name)?
                .trim_start_matches('"')
                .bytes()
                .next(),
        )
    };
    after(lines.first()?, SIGNATURE)?;
    match after(lines.get(1)?, "Writer_Version").flatten() {
        Some(byte @ (b',' | b';')) => Some(Separator::Byte(byte)),
        _ => Some(Separator::TAB),
    }
}

pub(super) fn shape(preview: &Preview) -> Result<Option<Shape<'_>>> {
    let rows = &preview.rows;
    if rows.first().is_none_or(|row| row.get(0) != SIGNATURE) {
        return Ok(None);
    }
    let mut ends = (0..rows.len()).filter(|&row| rows[row].get(0) == END_OF_HEADER);
    let end = ends
        .nth(1)
        .ok_or_else(|| Error::malformed("the LabVIEW header is damaged or cut short"))?;
    let row_of = |name: &str| rows[..end].iter().rposition(|row| row.get(0) == name);
    let setting = |name: &str| row_of(name).map_or("", |row| rows[row].get(1));
    if setting("X_Dimension") == "Frequency" {
        return Err(spectrum_refusal());
    }
    let names = (end + 1..rows.len()).find(|&row| rows[row].get(0) == TIME);
    let names = names.filter(|&row| row == end + 1 || rows[end + 1].get(0).starts_with("***"));
    let start = names.unwrap_or(end) + 1;
    let times_each = setting("X_Columns") == "Multi";
    let channels: usize = setting("Channels").parse::<u16>().map_or(1, usize::from);
    let width = if times_each {
        2 * channels
    } else {
        channels + 1
    };
    // LabVIEW writes a step of 1 for data that came without times.
    let claim = |column: usize| {
        let row = row_of(STEP)?;
        claim_of_step(rows[row].get(column), 1.0, &preview.lines[row]).filter(|c| c.rate != 1.0)
    };
    let time = |row: usize| Notation::default().parse(rows.get(row)?.get(0));
    let only_counts = time(start)
        .zip(time(start + 1))
        .is_some_and(|(a, b)| b - a == 1.0);
    let has_times = setting("X_Columns") != "No" && !only_counts;
    let heading = |column: usize| {
        let name = names.map_or("", |row| rows[row].get(column));
        match column {
            0 if has_times => Heading::with_role(name, Role::Time(TimeUnit::Stated(1.0)), None),
            _ if column == 0 || column == width || times_each && column.is_multiple_of(2) => {
                Heading::with_role(name, Role::Other, None)
            }
            _ => Heading::with_role(name, Role::Signal, claim(column)),
        }
    };
    // The column after the channels holds comments.
    let mut shape = with_roles(preview, start, (0..=width).map(heading).collect())?;
    let mark = setting("Decimal_Separator").chars().next();
    shape.notation = mark.and_then(Notation::with_decimal);
    let cells = |row: Option<usize>| row.map(|row| rows[row].clone());
    shape.segments = Some(Segments {
        first: [cells(row_of(STEP)), cells(names), cells(row_of("Channels"))],
        width,
        in_header: false,
        special_from: None,
    });
    Ok(Some(shape))
}

/// Follows the headers that stand between the rows of numbers.
#[derive(Debug)]
pub(in crate::table) struct Segments {
    /// The rows of the first header that later ones must repeat.
    first: [Option<Cells>; 3],
    width: usize,
    in_header: bool,
    /// The line where an open block of another program's data began.
    special_from: Option<u64>,
}

impl Segments {
    /// Whether a row belongs to a header. A segment of other signals or another rate is an error.
    pub fn is_header(&mut self, row: &Cells, line: u64) -> Result<bool> {
        let name = row.get(0);
        match (name, self.special_from) {
            ("***Start_Special***", None) => self.special_from = Some(line),
            ("***End_Special***", _) => self.special_from = None,
            (_, Some(_)) => {}
            _ => {
                self.in_header = self.in_header && Kind::of(name) == Kind::Text
                    || OPENINGS.iter().any(|opening| name.starts_with(opening));
                self.compare(row).map_err(|error| error.at_line(line))?;
                let is_header = self.in_header;
                self.in_header &= name != TIME;
                return Ok(is_header);
            }
        }
        Ok(true)
    }

    fn compare(&self, row: &Cells) -> Result<()> {
        let mut rows = self.first.iter().flatten();
        let Some(first) = rows.find(|first| first.get(0) == row.get(0)) else {
            return Ok(());
        };
        let differs = |&column: &usize| {
            let cells = [first.get(column), row.get(column)];
            match cells.map(|cell| Notation::default().parse(cell)) {
                [Some(old), Some(new)] => (new - old).abs() > old.abs() * 1e-3,
                _ => text::folded(cells[0]) != text::folded(cells[1]),
            }
        };
        (1..self.width).find(differs).map_or(Ok(()), |column| {
            Err(Error::malformed(format!(
                "this segment has {} for {} where the first has {}; save each in a file of its own",
                quoted(row.get(column)),
                row.get(0),
                quoted(first.get(column))
            )))
        })
    }

    /// Refuses a file that ended within a special block, which then hid its rows.
    pub fn finish(&self) -> Result<()> {
        self.special_from.map_or(Ok(()), |line| {
            Err(Error::malformed("a special block is opened and not closed").at_line(line))
        })
    }
}
