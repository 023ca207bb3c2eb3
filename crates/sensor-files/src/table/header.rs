//! Reads the names and units of the columns from the rows above the numbers.

use super::columns::Role;
use super::kind::{Kind, is_comment};
use crate::rate::{Claim, TimeUnit, seconds_in};
use crate::text::{self, Cells, Separator};

const TIME_WORDS: &[&str] = &[
    "time",
    "times",
    "timestamp",
    "timestamps",
    "datetime",
    "date",
    "elapsed",
    "epoch",
    "uptime",
    "zeit",
    "zeitstempel",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "tid",
    "aika",
    "czas",
    "čas",
    "время",
    "時間",
    "時刻",
    "时间",
    "시간",
];
const COUNTER_WORDS: &[&str] = &[
    "", "index", "idx", "i", "n", "no", "nr", "id", "row", "sample", "samples", "seq", "counter",
    "frame", "unnamed", "count", "cnt", "sequence", "num", "number", "point", "points",
];
const UNITS: &[&str] = &[
    "-", "g", "mg", "v", "mv", "uv", "μv", "volt", "volts", "a", "ma", "pa", "kpa", "bar", "psi",
    "n", "nm", "m", "mm", "um", "μm", "db", "hz", "rpm", "c", "degc", "k", "deg", "rad", "dps",
    "ips", "count", "counts", "lsb", "raw", "unit", "units", "eu",
];

/// The words of a name in lower case, parted at marks, digits and the humps of camel case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in name.chars().take(200) {
        if c.is_uppercase()
            && spaced.len() > 1
            && spaced
                .chars()
                .rev()
                .take(2)
                .all(|before| before.is_lowercase() && before != 'µ')
        {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    text::folded(&spaced)
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// What the header says of one column.
#[derive(Clone, Debug, Default)]
pub(super) struct Heading {
    pub name: String,
    unit: String,
    /// Its role, where an instrument's dialect settles that.
    pub role: Option<Role>,
    pub claim: Option<Claim>,
}

impl Heading {
    pub fn with_role(name: &str, role: Role, claim: Option<Claim>) -> Self {
        Self {
            role: Some(role),
            claim,
            ..Self::named(name, "")
        }
    }

    fn named(name: &str, unit: &str) -> Self {
        Self {
            name: name.into(),
            unit: unit.into(),
            ..Self::default()
        }
    }

    /// The unit of the column as a time. Loggers write time stamps in any unit.
    pub fn time_unit(&self) -> TimeUnit {
        let is_stamp =
            |word: &String| word == "ts" || word.contains("stamp") || word.contains("stempel");
        match self.seconds() {
            Some(seconds) => TimeUnit::Stated(seconds),
            None if words(&self.name).iter().any(is_stamp) => TimeUnit::Unknown,
            None => TimeUnit::Unstated,
        }
    }

    /// Whether the name is `letter` alone, or as in `X_Value` and `x-axis`.
    pub fn names_axis(&self, letter: &str) -> bool {
        let words = words(self.name.split(['[', '(']).next().unwrap_or_default());
        words.split_first().is_some_and(|(first, rest)| {
            first == letter
                && rest
                    .iter()
                    .all(|word| ["value", "values", "axis", "data"].contains(&word.as_str()))
        })
    }

    /// The seconds in the column's unit, if that is one of time and not, say, `m/s`.
    fn seconds(&self) -> Option<f64> {
        let of_unit = match &words(&self.unit)[..] {
            [only] => seconds_in(only),
            _ => None,
        };
        of_unit.or_else(|| {
            words(&self.name)
                .iter()
                .rev()
                .find_map(|word| seconds_in(word))
        })
    }

    /// Whether the name can mean nothing but time.
    pub fn is_time(&self) -> bool {
        match &words(&self.name)[..] {
            [first, rest @ ..] => {
                TIME_WORDS.contains(&first.as_str())
                    && rest
                        .iter()
                        .all(|word| word == "stamp" || seconds_in(word).is_some())
            }
            [] => false,
        }
    }

    /// Whether the column is time if its values rise. `T` may be a temperature and `DE_time` a signal.
    pub fn may_be_time(&self) -> bool {
        let words = words(&self.name);
        let named = words.iter().any(|word| TIME_WORDS.contains(&word.as_str()))
            || words.first().is_some_and(|word| {
                ["t", "ts", "tick", "ticks", "clock", "unix", "stamp"].contains(&word.as_str())
            });
        named
            || self.seconds().is_some()
                && !self.name.contains(['²', '^'])
                && (words.len() <= 2 || !self.unit.is_empty())
    }

    /// Whether the column only numbers the rows, if its values count up.
    pub fn may_be_counter(&self) -> bool {
        COUNTER_WORDS.contains(&words(&self.name).first().map_or("", String::as_str))
    }
}

fn is_unit(cell: &str) -> bool {
    let unit = text::folded(cell);
    unit.starts_with(['[', '('])
        || unit.contains(['/', '°', '%', '^'])
        || UNITS.contains(&unit.as_str())
        || seconds_in(&unit).is_some()
}

/// The cells of a line that may name columns, without the mark of a comment.
pub(super) fn cells_of(line: &str, separator: Separator, width: usize) -> Vec<String> {
    let remark = is_comment(line);
    let line = if remark {
        line.trim_start_matches(['#', '%', '/', ';', ' '])
    } else {
        line
    };
    let mut cells: Vec<String> = Cells::of(line, separator)
        .iter()
        .map(String::from)
        .collect();
    if remark && cells.iter().any(|cell| Kind::of(cell).is_value()) {
        return Vec::new();
    } else if cells.len() == width + 1 && cells[0].ends_with("Headers") {
        // Some loggers name this line as they do their settings.
        cells.remove(0);
    } else if separator == Separator::Spaces && cells.len() > width {
        let wide: Vec<String> = line
            .split("  ")
            .map(str::trim)
            .filter(|cell| !cell.is_empty())
            .map(String::from)
            .collect();
        if wide.len() == width {
            return wide;
        }
        // In "time [s] accel [g]", each unit belongs to the name before it.
        cells.dedup_by(|unit, name| {
            let attached = unit.starts_with(['[', '(']);
            if attached {
                *name = format!("{name} {unit}");
            }
            attached
        });
    }
    cells
}

/// The headings of `width` columns. `rows` are those above the numbers, nearest first.
pub(super) fn headings(rows: &[Vec<String>], width: usize) -> Vec<Heading> {
    let filled = |row: &[String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let is_names = |row: &&Vec<String>| {
        row.len() >= width
            && filled(row) * 2 >= width
            && !row.iter().all(|cell| Kind::of(cell).is_value())
    };
    let is_units = |row: &[String]| {
        row.iter()
            .filter(|cell| !cell.is_empty() && is_unit(cell))
            .count()
            * 2
            > filled(row)
    };
    let names_time = |row: &[String]| row.iter().any(|name| Heading::named(name, "").is_time());
    let candidates: Vec<(usize, &Vec<String>)> = rows
        .iter()
        .enumerate()
        .take(4)
        .filter(|(_, row)| is_names(row))
        .collect();
    let chosen = candidates
        .iter()
        .take(2)
        .find(|(_, row)| width > 1 && names_time(row));
    let chosen = chosen
        .or_else(|| candidates.iter().find(|(_, row)| !is_units(row)))
        .or(candidates.first());
    let Some(&(at, names)) = chosen else {
        return vec![Heading::default(); width];
    };
    let units = rows[..at]
        .iter()
        .find(|row| is_units(row))
        .or(rows[..at].last());
    let unit = |column: usize| {
        units
            .and_then(|row| row.get(column))
            .map_or("", String::as_str)
    };
    let names = names.iter().enumerate();
    names
        .map(|(column, name)| Heading::named(name, unit(column)))
        .collect()
}
