//! A confusion matrix as text.

use std::{cmp::Reverse, fmt, iter::once};

use super::scores::rate;
use super::table::{Table, printable};
use super::{Average, ClassScores, ConfusionMatrix};

const LISTED_CONFUSIONS: usize = 10;

/// A part of a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Section {
    /// Accuracy, balanced accuracy and Matthews' correlation.
    Summary,
    /// Precision, recall, specificity, F1 and count of each class, and their means.
    PerClass,
    /// The grid of counts.
    Counts,
    /// The grid with each row divided by its sum.
    Normalised,
    /// The ten most frequent mistakes.
    Confusions,
}

/// A [`ConfusionMatrix`] laid out for a terminal; print it with `Display`.
///
/// By default it has the summary, the table of classes, and the grid of counts, or the most
/// frequent mistakes when the grid is too wide. An undefined rate shows as `-`. Long labels are
/// shortened and control characters escaped. The layout is for reading and may change.
///
/// ```
/// use measures::{ConfusionMatrix, Section};
///
/// let matrix = ConfusionMatrix::new(&["dog", "dog", "rain"], &["dog", "rain", "rain"])?;
/// let text = matrix.report().sections([Section::Normalised]).width(60).to_string();
/// assert!(text.ends_with("rain  0.50  0.50"));
/// # Ok::<(), measures::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report<'a, L> {
    matrix: &'a ConfusionMatrix<L>,
    sections: Option<Vec<Section>>,
    width: usize,
}

impl<L> ConfusionMatrix<L> {
    /// The report, with its default sections and width.
    pub fn report(&self) -> Report<'_, L> {
        Report {
            matrix: self,
            sections: None,
            width: 80,
        }
    }
}

impl<L> Report<'_, L> {
    /// The sections to print, in order. A grid that is too wide continues in further blocks.
    pub fn sections(mut self, sections: impl IntoIterator<Item = Section>) -> Self {
        self.sections = Some(sections.into_iter().collect());
        self
    }

    /// The number of terminal columns to stay within. The default is 80, the least 40.
    pub fn width(mut self, width: usize) -> Self {
        self.width = width.max(40);
        self
    }
}

impl<L: fmt::Display> fmt::Display for ConfusionMatrix<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}

impl<L: fmt::Display> fmt::Display for Report<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.matrix.total == 0 {
            return f.write_str("no predictions");
        }
        let name = |class: &L| printable(&class.to_string());
        let layout = Layout {
            matrix: self.matrix,
            names: self.matrix.classes.iter().map(name).collect(),
            width: self.width,
        };
        let sections = self.sections.clone();
        let sections = sections.unwrap_or_else(|| layout.default_sections());
        for (position, section) in sections.into_iter().enumerate() {
            if position > 0 {
                f.write_str("\n\n")?;
            }
            let (title, table) = layout.section(section);
            f.write_str(&title)?;
            if let Some(table) = table {
                table.write(f, self.width)?;
            }
        }
        Ok(())
    }
}

struct Layout<'a, L> {
    matrix: &'a ConfusionMatrix<L>,
    names: Vec<String>,
    width: usize,
}

impl<L> Layout<'_, L> {
    fn default_sections(&self) -> Vec<Section> {
        // The first test spares building a huge grid only to measure it.
        let grid_fits =
            self.names.len() < self.width && self.grid(count_cell).least_width() <= self.width;
        let last = if grid_fits {
            Section::Counts
        } else {
            Section::Confusions
        };
        vec![Section::Summary, Section::PerClass, last]
    }

    fn section(&self, section: Section) -> (String, Option<Table>) {
        let (correct, total) = (self.matrix.correct(), self.matrix.total);
        let (title, table) = match section {
            Section::Summary => (&*format!("{correct} of {total} right"), self.summary()),
            Section::PerClass => ("by class", self.per_class()),
            Section::Counts => ("actual (rows) by predicted", self.grid(count_cell)),
            Section::Normalised => ("share of each actual class (rows)", self.grid(share_cell)),
            Section::Confusions if correct == total => return ("no mistakes".to_owned(), None),
            Section::Confusions => ("most frequent mistakes", self.confusions()),
        };
        (title.to_owned(), Some(table))
    }

    fn summary(&self) -> Table {
        let mut table = Table::new(1);
        for (name, value) in [
            ("accuracy", self.matrix.accuracy()),
            ("balanced accuracy", self.matrix.balanced_accuracy()),
            ("MCC", self.matrix.mcc()),
        ] {
            table.push([name.to_owned(), decimal(value, 3)]);
        }
        table
    }

    fn per_class(&self) -> Table {
        let rates = [
            ClassScores::precision,
            ClassScores::recall,
            ClassScores::specificity,
            ClassScores::f1,
        ];
        let margins = self.matrix.margins();
        let mut table = Table::new(1);
        table.push(["", "precision", "recall", "specificity", "F1", "count"].map(String::from));
        for (name, class) in self.names.iter().zip(&margins.0) {
            let figures = rates.map(|rate| decimal(rate(class), 3));
            let count = class.actual_count().to_string();
            table.push(once(name.clone()).chain(figures).chain([count]));
        }
        let mut rates = rates;
        rates[0] = ClassScores::precision_in_mean;
        for (name, average) in [
            ("(mean)", Average::Unweighted),
            ("(weighted)", Average::Weighted),
        ] {
            let figures = rates.map(|rate| decimal(margins.mean(rate, average), 3));
            table.push(once(name.to_owned()).chain(figures).chain([String::new()]));
        }
        table
    }

    /// Columns are headed by name where that fits, else by a number that the rows repeat.
    fn grid(&self, cell: fn(u64, u64) -> String) -> Table {
        let build = |headings: &[String], labels: &[String]| {
            let mut table = Table::new(1);
            table.push(once(String::new()).chain(headings.iter().cloned()));
            for (label, row) in labels.iter().zip(self.matrix.rows()) {
                let sum = row.iter().sum();
                table.push(once(label.clone()).chain(row.iter().map(|&count| cell(count, sum))));
            }
            table
        };
        let named = build(&self.names, &self.names);
        let digits = self.names.len().to_string().len();
        let short = |name: &String| name.chars().count() <= digits + 1;
        if named.full_width() <= self.width || self.names.iter().all(short) {
            return named;
        }
        let numbers: Vec<String> = (1..=self.names.len()).map(|n| n.to_string()).collect();
        let label = |(number, name)| format!("{number:>digits$} {name}");
        let labels: Vec<String> = numbers.iter().zip(&self.names).map(label).collect();
        build(&numbers, &labels)
    }

    fn confusions(&self) -> Table {
        let cells = self.matrix.cells();
        let mut mistakes: Vec<_> = cells.filter(|c| c.actual != c.predicted).collect();
        mistakes.sort_by_key(|cell| Reverse(cell.count));
        let mut table = Table::new(2);
        table.push(["actual", "predicted", "count"].map(String::from));
        for cell in mistakes.iter().take(LISTED_CONFUSIONS) {
            let names = [cell.actual, cell.predicted].map(|class| self.names[class].clone());
            table.push(names.into_iter().chain([cell.count.to_string()]));
        }
        if let Some(rest @ [_, ..]) = mistakes.get(LISTED_CONFUSIONS..) {
            let count: u64 = rest.iter().map(|cell| cell.count).sum();
            table.push(["(others)".to_owned(), String::new(), count.to_string()]);
        }
        table
    }
}

/// A dot for 0 lets the eye find the mistakes.
fn count_cell(count: u64, _row_sum: u64) -> String {
    match count {
        0 => ".".to_owned(),
        _ => count.to_string(),
    }
}

fn share_cell(count: u64, row_sum: u64) -> String {
    match (count, row_sum) {
        (0, 1..) => ".".to_owned(),
        _ => decimal(rate(count, row_sum), 2),
    }
}

fn decimal(value: Option<f64>, places: usize) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.places$}"))
}
