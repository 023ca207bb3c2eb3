//! What each column of a table is for, and how its numbers are written.

use super::header::Heading;
use super::kind::Kind;
use super::layout::Shape;
use super::number::Notation;
use super::timestamp::Timestamp;
use crate::rate::{Claim, TimeUnit};
use crate::text::{self, Cells, Separator};

/// It takes this many rows for its values alone to show that a named column is no signal.
const MIN_AXIS_ROWS: usize = 4;
const MIN_STEADY_ROWS: usize = 100;
/// Three or more of these spell out a date.
const DATE_PARTS: [&str; 8] = [
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "second",
    "ms",
    "millisecond",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Signal,
    /// Named, but with no value in the first lines.
    Vacant,
    /// Numbers that tell the time.
    Time(TimeUnit),
    Timestamps,
    /// Text, or numbers that only count the rows.
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub kind: Kind,
    pub role: Role,
    pub notation: Notation,
    /// A cell that the notation may be misreading.
    pub doubtful: Option<String>,
    /// How many of the first rows rise above the one before.
    pub rises: usize,
    /// The rate that the header states for it.
    pub claim: Option<Claim>,
}

pub(super) fn describe(shape: &Shape, separator: Separator) -> Vec<Column> {
    let cells = |index: usize| shape.body.iter().map(move |row| row.get(index));
    let kind = |index: usize| {
        let known = shape.kinds.get(index).copied().into_iter();
        let mut kinds = known.chain(cells(index).map(Kind::of));
        kinds
            .find(|&kind| kind != Kind::Empty)
            .unwrap_or(Kind::Empty)
    };
    let kinds: Vec<Kind> = (0..shape.headings.len()).map(kind).collect();
    let proved: Vec<Option<Notation>> = (0..kinds.len())
        .map(|index| Notation::proved_by(cells(index)).filter(|_| kinds[index] == Kind::Number))
        .collect();
    let elsewhere = shape.notation.or(proved.iter().find_map(|found| *found));
    let has_clock = shape.headings.iter().any(Heading::is_time) || kinds.contains(&Kind::Timestamp);
    let column = |(index, heading): (usize, &Heading)| {
        let (notation, doubtful) = proved[index].map_or_else(
            || {
                let cells: Vec<&str> = cells(index).collect();
                Notation::likeliest(&cells, elsewhere, separator == Separator::SEMICOLON)
            },
            |notation| (notation, None),
        );
        let mut column = Column {
            name: heading.name.clone(),
            kind: kinds[index],
            role: Role::Other,
            notation,
            doubtful: doubtful.map(String::from),
            rises: 0,
            claim: heading.claim.clone(),
        };
        column.role = match (heading.role, column.kind) {
            (Some(Role::Signal), Kind::Empty) => Role::Vacant,
            (Some(role), _) => role,
            (None, Kind::Text) => Role::Other,
            (None, Kind::Empty) if heading.name.is_empty() || heading.is_time() => Role::Other,
            (None, Kind::Empty) => Role::Vacant,
            (None, Kind::Timestamp) => column.as_timestamps(cells(index)),
            (None, Kind::Number) if shape.kinds.len() == 1 && !heading.is_time() => Role::Signal,
            (None, Kind::Number) => column.role_of_numbers(shape, index, has_clock),
        };
        column
    };
    let mut columns = Vec::from_iter(shape.headings.iter().enumerate().map(column));
    let is_of_date = |column: &Column| DATE_PARTS.contains(&text::key(&column.name).as_str());
    if columns.iter().filter(|column| is_of_date(column)).count() >= 3 {
        let parts = columns
            .iter_mut()
            .filter(|column| is_of_date(column) && column.role == Role::Signal);
        parts.for_each(|column| column.role = Role::Other);
    }
    columns
}

/// Whether the first column has no name, or the `X` that plots and R give to times and row numbers.
fn opens_with_axis(shape: &Shape) -> bool {
    let first = &shape.headings[0];
    let is_one_of_three =
        first.name.starts_with('x') && shape.headings.iter().any(|other| other.names_axis("z"));
    first.name.is_empty()
        || first.names_axis("x") && !is_one_of_three && shape.body.len() >= MIN_AXIS_ROWS
}

/// Whether a column goes up by one from row to row, but for a few rows that were dropped.
pub(super) fn counts_up(body: &[&Cells], column: usize) -> bool {
    let counts = body
        .iter()
        .map(|row| Notation::default().parse(row.get(column)));
    let (mut last, mut ones) = (None, 0);
    for count in counts {
        match (count, last) {
            (Some(_), None) => {}
            // The counter of a byte or a word starts again.
            (Some(0.0), Some(255.0 | 65_535.0)) => ones += 1,
            (Some(now), Some(before)) if now - before >= 1.0 => {
                ones += usize::from(now - before == 1.0)
            }
            _ => return false,
        }
        last = count;
    }
    body.len() > 1 && ones * 10 >= (body.len() - 1) * 9
}

impl Column {
    fn as_timestamps<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> Role {
        let times: Vec<Timestamp> = cells.filter_map(Timestamp::parse).collect();
        let rises = times.windows(2).filter(|pair| pair[1].since(pair[0]) > 0.0);
        self.rises = rises.count();
        Role::Timestamps
    }

    /// Tells times and row numbers from signals. `has_clock` if a column is plainly the time.
    fn role_of_numbers(&mut self, shape: &Shape, index: usize, has_clock: bool) -> Role {
        let (heading, body) = (&shape.headings[index], &shape.body);
        let named = !heading.name.is_empty();
        let is_axis = index == 0 && opens_with_axis(shape);
        let may_count = is_axis || named && heading.may_be_counter();
        let first = body
            .first()
            .and_then(|row| { self.notation }.parse(row.get(index)));
        let may_be_date = !has_clock
            && body.len() >= MIN_AXIS_ROWS
            && (index == 0 || heading.may_be_time())
            && first.is_some_and(TimeUnit::may_be_since_1970);
        if !may_count && !may_be_date && !heading.may_be_time() {
            return Role::Signal;
        }
        let mut notation = self.notation;
        let values = body.iter().filter_map(|row| notation.parse(row.get(index)));
        let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
        let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let count = |test: &dyn Fn(f64) -> bool| steps.iter().filter(|&&step| test(step)).count();
        self.rises = count(&|step| step > 0.0);
        let rising = self.rises > 0 && count(&|step| step < 0.0) * 20 <= self.rises;
        let near_first = count(&|step| (step / steps[0] - 1.0).abs() < 0.5);
        let even = steps.len() > 1 && near_first * 10 >= steps.len() * 9;
        // Bursts and whole seconds are uneven, but no measurement goes on for long without a fall.
        let never_falls = count(&|step| step < 0.0) == 0;
        let steady =
            rising && even || never_falls && steps.len() >= MIN_STEADY_ROWS && self.rises >= 10;
        if heading.is_time() || heading.may_be_time() && rising {
            Role::Time(heading.time_unit())
        } else if may_be_date && never_falls {
            // Whole seconds may not rise at all within the first rows.
            Role::Time(TimeUnit::Unknown)
        } else if may_count && counts_up(body, index) {
            Role::Other
        } else if is_axis && !(named && has_clock) && steady {
            Role::Time(TimeUnit::Unknown)
        } else {
            Role::Signal
        }
    }
}
