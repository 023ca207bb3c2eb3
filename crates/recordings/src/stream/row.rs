//! One line of a sensor's output.

use sensor_files::text::{self, Cells, Separator};

const SEPARATORS: [Separator; 5] = [
    Separator::COMMA,
    Separator::SEMICOLON,
    Separator::TAB,
    Separator::BAR,
    Separator::Spaces,
];

/// What all the good rows of a stream have in common.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shape {
    pub separator: Separator,
    /// Whether each cell holds a number.
    pub numeric: Vec<bool>,
}

impl Shape {
    /// The shape in which `line` has the most numbers and the least else, if it has a number.
    pub fn of(line: &str) -> Option<Self> {
        let shapes = SEPARATORS.into_iter().map(|separator| Self {
            separator,
            numeric: cells(line, separator)
                .iter()
                .map(|cell| number(cell).is_some())
                .collect(),
        });
        let cost =
            |shape: &Self| shape.numeric.len() as isize - 3 * shape.columns().count() as isize;
        shapes
            .filter(|shape| shape.numeric.contains(&true))
            .min_by_key(cost)
    }

    /// The places of the numbers among the cells.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.numeric.len()).filter(|&column| self.numeric[column])
    }

    /// The numbers in `line`, if it has this shape.
    pub fn numbers(&self, line: &str) -> Option<Vec<f64>> {
        let cells = cells(line, self.separator);
        let numbers = self.columns().map(|column| number(cells.get(column)));
        numbers
            .collect::<Option<_>>()
            .filter(|_| cells.width() == self.numeric.len())
    }

    /// The cell of `line` that is not among its numbers and that `read` takes for a time.
    pub fn time_in(&self, line: &str, mut read: impl FnMut(&str) -> Option<f64>) -> Option<f64> {
        if !self.numeric.contains(&false) {
            return None;
        }
        let cells = cells(line, self.separator);
        let others = (0..self.numeric.len()).filter(|&column| !self.numeric[column]);
        others
            .map(|column| cells.get(column))
            .filter(|cell| cell.contains(':'))
            .find_map(&mut read)
    }

    /// The names that a row gives its numbers, as in `x:1.5` or `x = 1.5`. A name may be empty.
    pub fn names_in(&self, line: &str) -> Vec<String> {
        let cells = cells(line, self.separator);
        let name = |column: usize| {
            let before = column.checked_sub(1).map(|before| cells.get(before));
            let apart = before.and_then(|cell| cell.strip_suffix([':', '=']));
            let own = named(cells.get(column)).map(|(name, _)| name);
            text::trim(own.or(apart).unwrap_or_default()).to_owned()
        };
        self.columns().map(name).collect()
    }

    /// The names above the numbers, if `line` is a header for this shape.
    pub fn headings_in(&self, line: &str) -> Option<Vec<String>> {
        let cells = cells(line.trim_start_matches(['#', '%', ' ']), self.separator);
        let fits =
            cells.width() == self.numeric.len() && cells.iter().all(|cell| number(cell).is_none());
        fits.then(|| {
            self.columns()
                .map(|column| cells.get(column).to_owned())
                .collect()
        })
    }
}

/// Without the time that Arduino's monitor puts in front, or the brackets of a printed tuple.
fn cells(line: &str, separator: Separator) -> Cells {
    let line = text::trim(line.split_once(" -> ").map_or(line, |(_, rest)| rest));
    let inner = line
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']));
    Cells::of(inner.unwrap_or(line), separator)
}

fn named(cell: &str) -> Option<(&str, &str)> {
    cell.split_once([':', '='])
        .filter(|_| cell.starts_with(char::is_alphabetic))
}

fn number(cell: &str) -> Option<f64> {
    let digits = named(cell).map_or(cell, |(_, value)| value.trim_start());
    let value = digits
        .parse::<f64>()
        .or_else(|_| digits.replace(',', ".").parse());
    value.ok().filter(|&value| (value as f32).is_finite())
}
