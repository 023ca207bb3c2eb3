//! Sensor tables: delimited text with one sample a row.
//!
//! Opening reads the whole table once, because the rate and the verdict on missing values depend on
//! all of it. A long table is then read a second time as it streams.

mod header;
mod kind;
mod layout;
mod number;
mod rows;
mod separator;
mod timestamp;

use kind::Kind;
use layout::{Layout, Role};
use number::Notation;
use rows::{Rows, Time};

use crate::error::quoted;
use crate::input::Input;
use crate::precision::Precision;
use crate::rate::{self, TimeSteps, TimeUnit};
use crate::source::{BLOCK, Opened, Source};
use crate::text::{Cells, Lines};
use crate::warning::Warnings;
use crate::{Channel, Error, ErrorKind, ReadOptions, Result, WarningKind, channel, gaps};

/// A signal up to this long is kept from the first reading.
const KEPT_SAMPLES: usize = 1 << 20;

/// Text with fewer rows of numbers than this is a note, unless all else says that it is data.
const MIN_CONVINCING_ROWS: usize = 32;

/// Whether text holds a signal, and is not a note or a list of files. A file that is
/// `named_as_table` need only be long or be mostly numbers; any other must be both.
pub(crate) fn holds_signal(input: Input, named_as_table: bool) -> Result<bool> {
    let layout = Layout::detect(&mut Lines::new(input), &mut Warnings::about("".as_ref()))?;
    let columns = &layout.columns;
    let has_signal =
        layout.only_row.is_some() || columns.iter().any(|column| column.role == Role::Signal);
    let long = layout.rows_seen >= MIN_CONVINCING_ROWS;
    let numeric = columns
        .iter()
        .filter(|column| column.kind == Kind::Text)
        .count()
        * 3
        <= columns.len();
    Ok(has_signal
        && !layout.lists_files
        && if named_as_table {
            long || numeric
        } else {
            long && numeric
        })
}

pub(crate) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let mut lines = Lines::new(input);
    let layout = Layout::detect(&mut lines, warnings)?;
    if let Some(row) = &layout.only_row {
        return open_row(row, options, warnings);
    }
    let (chosen, signals, channels) = choose_signals(&layout, options)?;
    let clock = choose_clock(&layout);
    if clock.is_none() {
        rate::given(options, "the table has no time column")?;
    }
    for column in signals
        .iter()
        .copied()
        .chain(clock.map(|(column, _)| column))
        .map(|index| &layout.columns[index])
    {
        if let Some((cell, value)) = column
            .doubtful
            .as_ref()
            .and_then(|cell| Some((cell, column.notation.clone().parse(cell)?)))
        {
            let message = format!(
                "read {} as {value}, though its mark may be decimal or part thousands; if that is wrong, save the numbers with a decimal point and no other mark",
                quoted(cell)
            );
            warnings.add(WarningKind::Assumed, message);
        }
    }
    let mut rows = Rows::new(
        lines,
        layout.clone(),
        signals,
        clock.map(|(column, _)| column),
    )?;
    let survey = Survey::of(&mut rows, &chosen, warnings)?;
    let rate = match clock {
        Some((column, unit)) => {
            let origin = match layout.columns[column].name.as_str() {
                "" => format!("column {}", column + 1),
                name => format!("the column {}", quoted(name)),
            };
            survey
                .steps
                .rate(unit, &origin, "line", options, warnings)?
        }
        None => rate::given(options, "the table has no time column")?,
    };
    let source: Box<dyn Source> = match survey.count * chosen.len() as u64 > KEPT_SAMPLES as u64 {
        true => Box::new(rows.again(layout)?),
        false => Box::new(Kept(survey.kept.into_iter(), chosen.len())),
    };
    Ok(Opened {
        rate,
        channels,
        chosen,
        frames: Some(survey.count),
        source,
    })
}

fn open_row(row: &Cells, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let chosen = channel::of_signals(options, &[""])?;
    let rate = rate::given(options, "the table has no time column")?;
    let (mut notation, mut precision) = (
        Notation::proved_by(row.iter()).unwrap_or_default(),
        Precision::new(),
    );
    let value = |cell| {
        notation
            .parse(cell)
            .map(|value| precision.narrow(value))
            .ok_or_else(|| Error::malformed(format!("{} is not a number", quoted(cell))))
    };
    let samples: Vec<f32> = row.iter().map(value).collect::<Result<_>>()?;
    Precision::report_first(&[precision], warnings);
    Ok(Opened {
        rate,
        channels: 1,
        chosen,
        frames: Some(samples.len() as u64),
        source: Box::new(Kept(samples.into_iter(), 1)),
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
    let chosen = channel::of_filled_signals(options, &names, &filled)?;
    let columns = chosen.iter().map(|c| signals[c.index()]).collect();
    Ok((chosen, columns, filled.len()))
}

/// The finest of the time columns, and of equally fine ones the first whose unit is known.
fn choose_clock(layout: &Layout) -> Option<(usize, TimeUnit)> {
    let clocks = layout
        .columns
        .iter()
        .enumerate()
        .filter_map(|(index, column)| match column.role {
            Role::Time(unit) => Some((index, unit)),
            Role::Timestamps => Some((index, TimeUnit::Stated(1.0))),
            _ => None,
        });
    clocks.rev().max_by_key(|(index, unit)| {
        (
            layout.columns[*index].rises,
            matches!(unit, TimeUnit::Stated(_)),
        )
    })
}

/// What one reading of all the rows finds.
#[derive(Default)]
struct Survey {
    count: u64,
    steps: TimeSteps,
    kept: Vec<f32>,
}

impl Survey {
    fn of(rows: &mut Rows, chosen: &[Channel], warnings: &mut Warnings) -> Result<Self> {
        let (mut survey, mut precisions) = (Self::default(), vec![Precision::new(); chosen.len()]);
        let mut holes = vec![(0, 0, 0, 0); chosen.len()];
        let (mut last_time, mut last_timed) = (Time::Missing, 0);
        let mut last_line = 0;
        while let Some(row) = rows.next()? {
            survey.count += 1;
            last_line = row.line;
            for ((&value, precision), hole) in
                rows.values.iter().zip(&mut precisions).zip(&mut holes)
            {
                let (missing, first_missing, run, run_start) = hole;
                let sample = precision.narrow(value);
                if survey.kept.len() < KEPT_SAMPLES {
                    survey.kept.push(sample);
                }
                if sample.is_finite() {
                    *run = 0;
                    continue;
                }
                if *missing == 0 {
                    *first_missing = row.line;
                }
                if *run == 0 {
                    *run_start = row.line;
                }
                (*missing, *run) = (*missing + 1, *run + 1);
                if *run > gaps::MAX_RUN {
                    return Err(gaps::run_too_long("here on").at_line(*run_start));
                }
            }
            match (row.time, last_time) {
                (Time::Missing, _) => continue,
                (Time::Number(now), Time::Number(before)) => {
                    survey
                        .steps
                        .add_between(before, now, survey.count - last_timed, row.line)
                }
                (Time::Stamp(now), Time::Stamp(before)) => {
                    survey
                        .steps
                        .add(now.since(before), survey.count - last_timed, row.line)
                }
                _ => {}
            }
            (last_time, last_timed) = (row.time, survey.count);
        }
        for (missing, first_missing, ..) in holes {
            gaps::check_share(missing, survey.count, "")
                .map_err(|error| error.at_line(first_missing))?;
        }
        if last_timed > 0 && last_timed < survey.count {
            warnings.add(WarningKind::Assumed, format!("line {last_line} has no time and was read as the last sample; remove it if it is a total"));
        }
        rows.report_footer(warnings);
        Precision::report_first(&precisions, warnings);
        Ok(survey)
    }
}

impl Source for Rows {
    fn fill(&mut self, block: &mut Vec<f32>, _: &mut Warnings) -> Result<()> {
        while block.len() < BLOCK && self.next()?.is_some() {
            block.extend(self.values.iter().map(|&value| value as f32));
        }
        Ok(())
    }
}

/// Frames in memory, and their width.
struct Kept(std::vec::IntoIter<f32>, usize);

impl Source for Kept {
    fn fill(&mut self, block: &mut Vec<f32>, _: &mut Warnings) -> Result<()> {
        block.extend(self.0.by_ref().take(BLOCK * self.1));
        Ok(())
    }
}
