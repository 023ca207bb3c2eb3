//! Sensor tables: delimited text with one sample a row.
//!
//! Opening reads the whole table, because the rate and the verdict on missing values depend on all
//! of it. The samples are kept, so the text is read only once.

mod columns;
mod dialects;
mod digits;
mod header;
mod kind;
mod layout;
mod number;
mod preview;
mod quick;
mod rows;
mod separator;
mod spool;
mod survey;
mod timestamp;

use decoding::WarningKind;
use decoding::input::Input;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Channel, Error, ErrorKind, ReadOptions, Result, choice};

use crate::precision::Precision;
use crate::rate::{self, Claim, Clock, TimeSteps, TimeUnit};
use crate::text::{Cells, Lines};
use columns::{Column, Role};
use kind::{Kind, has_value};
use layout::Layout;
use number::Notation;
use preview::Preview;
use rows::Rows;
use spool::Spool;
use survey::Survey;
pub use timestamp::Stopwatch;

/// Text with fewer rows of numbers than this is a note, unless all else says that it is data.
const MIN_CONVINCING_ROWS: usize = 32;
/// A lone row with this many values is a signal.
const MIN_LONG_ROW: usize = 16;
const NO_CLOCK: &str = "the table has no time column";

/// Whether text holds a signal, and is not a note or a list of files. A file that is
/// `named_as_table` need only be long or be mostly numbers; any other must be both.
pub fn holds_signal(input: Input, named_as_table: bool) -> Result<bool> {
    let preview = Preview::read(&mut Lines::new(input), dialects::separator)?;
    if let Some(row) = only_row(&preview) {
        return Ok(named_as_table || row.width() >= MIN_CONVINCING_ROWS);
    }
    let layout = Layout::detect(&preview, &mut Warnings::about("".as_ref()))?;
    let columns = &layout.columns;
    let has_signal = columns.iter().any(|column| column.role == Role::Signal);
    let long = layout.rows_seen >= MIN_CONVINCING_ROWS;
    let texts = columns.iter().filter(|column| column.kind == Kind::Text);
    let numeric =
        texts.count() * 3 <= columns.len() || columns.iter().any(|column| column.claim.is_some());
    Ok(has_signal
        && !layout.lists_files
        && (long && numeric || named_as_table && (long || numeric)))
}

/// The cells of the first row that tell its date and time, joined, or its lone number of time.
pub fn first_stamp(input: Input) -> Option<String> {
    let preview = Preview::read(&mut Lines::new(input), dialects::separator).ok()?;
    let layout = Layout::detect(&preview, &mut Warnings::about("".as_ref())).ok()?;
    let row = &preview.rows[preview
        .lines
        .iter()
        .position(|line| line.number == layout.first_line)?];
    let cells = |wanted: fn(Role) -> bool| {
        let columns = layout
            .columns
            .iter()
            .enumerate()
            .filter(move |(_, column)| wanted(column.role));
        columns.map(|(index, _)| row.get(index))
    };
    match Vec::from_iter(cells(|role| role == Role::Timestamps)) {
        stamps if stamps.is_empty() => cells(|role| matches!(role, Role::Time(_)))
            .next()
            .map(String::from),
        stamps => Some(stamps.join(" ")),
    }
}

pub(crate) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let mut lines = Lines::new(input);
    let preview = Preview::read(&mut lines, dialects::separator)?;
    if let Some(row) = only_row(&preview) {
        return open_row(row, options, warnings);
    }
    let layout = Layout::detect(&preview, warnings)?;
    if let Some(doubt) = taking_turns(&preview, &layout) {
        let cause = format!(
            "{doubt}; save the rows of each in a file of their own. If they are one signal"
        );
        rate::given(options, &cause)?;
        warnings.add(
            WarningKind::Assumed,
            format!("{doubt}; they are read as one signal"),
        );
    }
    let (chosen, signals, channels) = choose_signals(&layout, options)?;
    let claim = shared_claim(&layout, &signals)?;
    let clock = choose_clock(&layout, claim.as_ref());
    let no_clock = layout.rate_in_doubt.clone().unwrap_or(NO_CLOCK.into());
    if clock.is_none() && claim.is_none() {
        rate::given(options, &no_clock)?;
    }
    let clock_column = clock.as_ref().map(|(column, _)| *column);
    for &column in signals.iter().chain(&clock_column) {
        warn_of_doubtful_mark(&layout.columns[column], warnings);
    }
    let survey = Survey::of(Rows::new(lines, layout, signals, clock_column)?, warnings)?;
    let rate = match clock {
        Some((_, mut clock)) => {
            clock.steps = survey.steps;
            clock.rate(claim.as_ref(), options, warnings)?
        }
        None => rate::claimed_or_given(claim.as_ref(), &no_clock, options, warnings)?,
    };
    Ok(Opened {
        rate,
        channels,
        chosen,
        frames: Some(survey.count),
        source: Box::new(survey.samples),
    })
}

/// Names a column of text whose few values come round in turn, as the sensors of one logger do.
fn taking_turns(preview: &Preview, layout: &Layout) -> Option<String> {
    const MOST_SENSORS: usize = 8;
    let lines = preview.lines.iter().zip(&preview.rows);
    let body = Vec::from_iter(
        lines
            .filter(|(line, _)| line.number >= layout.first_line)
            .map(|(_, row)| row),
    );
    let mut texts = layout
        .columns
        .iter()
        .enumerate()
        .filter(|(_, column)| column.kind == Kind::Text);
    texts.find_map(|(index, column)| {
        let cells = Vec::from_iter(body.iter().map(|row| row.get(index)));
        let returns = |period: usize| {
            cells
                .iter()
                .zip(&cells[period..])
                .filter(|(a, b)| a == b)
                .count()
        };
        let comes_round = |period: usize| 10 * returns(period) >= 9 * (cells.len() - period);
        let is_long = cells.len() >= 2 * MOST_SENSORS;
        let take_turns = is_long && !comes_round(1) && (2..=MOST_SENSORS).any(comes_round);
        let other = cells
            .iter()
            .find(|cell| take_turns && **cell != cells[0] && !cell.is_empty())?;
        let [first, other, name] = [cells[0], other, &column.name].map(quoted);
        (!cells[0].is_empty()).then(|| {
            format!("{first} and {other} take turns in the column {name}, as two sensors would")
        })
    })
}

fn warn_of_doubtful_mark(column: &Column, warnings: &mut Warnings) {
    if let Some(cell) = &column.doubtful
        && let Some(value) = { column.notation }.parse(cell)
    {
        let message = format!(
            "read {} as {value}, though its mark may be decimal or part thousands; if that is wrong, save the numbers with a decimal point and no other mark",
            quoted(cell)
        );
        warnings.add(WarningKind::Assumed, message);
    }
}

/// The whole signal, if the table is one long row.
fn only_row(preview: &Preview) -> Option<&Cells> {
    let mut rows = preview.rows.iter().filter(|row| has_value(row));
    let row = rows.next().filter(|_| rows.next().is_none())?;
    let as_wide = preview
        .rows
        .iter()
        .filter(|other| other.width() >= row.width());
    let all_values = row.iter().all(|cell| Kind::of(cell) != Kind::Text);
    (row.width() >= MIN_LONG_ROW && all_values && as_wide.count() == 1).then_some(row)
}

fn open_row(row: &Cells, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let chosen = choice::of_signals(options, &[""])?;
    let rate = rate::given(options, NO_CLOCK)?;
    let mut notation = Notation::proved_by(row.iter()).unwrap_or_default();
    let (mut samples, mut precision) = (Spool::new(1), Precision::new());
    for (cell, sample) in row.iter().zip(samples.extend(row.width())?) {
        let value = notation.parse(cell);
        let value =
            value.ok_or_else(|| Error::malformed(format!("{} is not a number", quoted(cell))))?;
        *sample = precision.narrow(value);
    }
    Precision::report_first(&[precision], warnings);
    Ok(Opened {
        rate,
        channels: 1,
        chosen,
        frames: Some(row.width() as u64),
        source: Box::new(samples),
    })
}

/// The channels to read, their columns, and the number of signals.
fn choose_signals(
    layout: &Layout,
    options: &ReadOptions,
) -> Result<(Vec<Channel>, Vec<usize>, usize)> {
    let with_role = |roles: &[Role]| {
        (0..layout.columns.len())
            .filter(|&index| roles.contains(&layout.columns[index].role))
            .collect::<Vec<_>>()
    };
    let filled = with_role(&[Role::Signal]);
    if filled.is_empty() {
        return Err(Error::new(
            ErrorKind::Empty,
            "the table has no column of values, apart from any times and row numbers",
        ));
    } else if layout.lists_files && !options.chooses_channels() {
        return Err(Error::unsupported(
            "is a list of recordings, not a recording",
        ));
    }
    // An empty column keeps its index, so that an index means the same in every file of a set.
    let signals = with_role(&[Role::Signal, Role::Vacant]);
    let names: Vec<&str> = signals
        .iter()
        .map(|&index| layout.columns[index].name.as_str())
        .collect();
    let filled: Vec<usize> = (0..signals.len())
        .filter(|&index| layout.columns[signals[index]].role == Role::Signal)
        .collect();
    let chosen = choice::of_filled_signals(options, &names, &filled)?;
    let columns = chosen.iter().map(|c| signals[c.index()]).collect();
    Ok((chosen, columns, filled.len()))
}

/// The rate that the header states for all of `signals`.
fn shared_claim(layout: &Layout, signals: &[usize]) -> Result<Option<Claim>> {
    let first = &layout.columns[signals[0]];
    let rate = |column: &Column| column.claim.as_ref().map(|claim| claim.rate);
    let mut others = signals.iter().map(|&index| &layout.columns[index]);
    match others.find(|other| rate(other) != rate(first)) {
        Some(other) => Err(choice::unlike(&first.name, &other.name)),
        None => Ok(first.claim.clone()),
    }
}

/// The finest of the time columns, and of equally fine ones the first whose unit is known.
///
/// Where signals differ in rate, the times belong to the first, and others have only their `claim`.
fn choose_clock(layout: &Layout, claim: Option<&Claim>) -> Option<(usize, Clock)> {
    let first_claim = layout
        .columns
        .iter()
        .find_map(|column| column.claim.as_ref());
    if claim
        .zip(first_claim)
        .is_some_and(|(own, first)| own.rate != first.rate)
    {
        return None;
    }
    let columns = layout.columns.iter().enumerate();
    let clocks = columns.filter_map(|(index, column)| match column.role {
        Role::Time(unit) => Some((index, column, unit)),
        Role::Timestamps => Some((index, column, TimeUnit::Stated(1.0))),
        _ => None,
    });
    let (index, column, unit) = clocks
        .rev()
        .max_by_key(|(_, column, unit)| (column.rises, matches!(unit, TimeUnit::Stated(_))))?;
    let clock = Clock {
        steps: TimeSteps::default(),
        unit,
        origin: match column.name.as_str() {
            "" => format!("column {}", index + 1),
            name => format!("the column {}", quoted(name)),
        },
        place: "line",
    };
    Some((index, clock))
}
