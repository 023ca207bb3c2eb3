//! The rows of a label track, and what they mean among the other tracks of a data set.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::layout::{Form, Layout, Likeness, is_frequency_row, likeness};
use super::{Annotation, Review, seconds, text_grid, time_in};
use crate::error::quoted;
use crate::input::Input;
use crate::spreadsheet::unguarded;
use crate::text::{self, Lines, Separator};
use crate::warning::Warnings;
use crate::{Error, Result, Setting, WarningKind};

/// What people call the label column of a selection table. An earlier name wins over a later one.
const LABEL_HEADINGS: &str = "annotation annotations label labels eventlabel class species \
    commonname speciescode scientificname calltype soundtype call sound type category tag tags name";
/// Raven's own columns that have no unit in their names, and those that name a person.
const RAVEN_HEADINGS: &str = "selection view channel beginfile endfile beginpath endpath begindate \
    enddate beginclocktime endclocktime begindatetime beginhour score confidence probability \
    annotator observer analyst reviewer";
/// These hold the label only if no other column can.
const REMARK_HEADINGS: &str = "notes note comments comment remarks";

/// BirdNET's label for a recording in which it heard nothing.
const NO_CALL: &str = "nocall";

pub(super) struct Row {
    line: u64,
    cells: Vec<String>,
    /// From the row that Audacity writes under a label.
    frequencies: Option<[f64; 2]>,
}

impl Row {
    pub fn new(line: u64, cells: Vec<String>) -> Self {
        Self {
            line,
            cells,
            frequencies: None,
        }
    }

    fn get(&self, column: Option<usize>) -> &str {
        let cell = column.and_then(|column| self.cells.get(column));
        cell.map_or("", String::as_str)
    }
}

pub(crate) struct Table {
    layout: Layout,
    rows: Vec<Row>,
    pub warnings: Warnings,
}

/// What all the tracks of a data set agree on.
pub(crate) struct Habits {
    /// Of the usual headings for labels, the one with the most rows filled in.
    label_heading: Option<&'static str>,
    /// Whether the time between events is written as rows without a label.
    lists_gaps: bool,
}

impl Habits {
    pub fn of<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Self {
        let tables = Vec::from_iter(tables);
        let filled = |name: &str| -> usize {
            let own = tables
                .iter()
                .map(|table| table.filled(table.layout.column(&[name])));
            own.sum()
        };
        let headings = LABEL_HEADINGS.split_whitespace().rev();
        let fullest = headings.max_by_key(|name| filled(name));
        let mut habits = Self {
            label_heading: fullest.filter(|name| filled(name) > 0),
            lists_gaps: false,
        };
        habits.lists_gaps = tables.iter().any(|table| {
            let mut unheard = Warnings::about(table.warnings.path());
            let label = label_column(&table.rows, &table.layout, &habits, &mut unheard);
            table.is_seamless() && (1..table.rows.len()).contains(&table.filled(label))
        });
        habits
    }
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        let (input, mut warnings) = (Input::open(path)?, Warnings::about(path));
        let opening = text::opening(input.head()).unwrap_or_default();
        let (rows, layout) = match Layout::of(&opening) {
            _ if text_grid::opens(&opening) => {
                (text_grid::rows(Lines::new(input))?, Layout::of_spans())
            }
            Some(layout) => (rows(Lines::new(input), &layout, &mut warnings)?, layout),
            None if likeness(&input) == Likeness::Possible => (Vec::new(), Layout::of_spans()),
            None => {
                return Err(Error::unsupported(
                    "is not a label track: write a start, an end and a label on each line, with tabs between them",
                ));
            }
        };
        Ok(Self {
            layout,
            rows,
            warnings,
        })
    }

    /// The recordings that its rows name, each with its first line.
    pub fn files(&self) -> Vec<(&str, u64)> {
        let (column, mut seen) = (self.layout.file_column(), HashSet::new());
        let files = self.rows.iter().map(|row| (row.get(column), row.line));
        files.filter(|(file, _)| seen.insert(*file)).collect()
    }

    pub fn is_selections_of_named_files(&self) -> bool {
        self.layout.is_raven() && self.filled(self.layout.file_column()) > 0
    }

    /// The annotations by the recording that their rows name, which is empty if they name none.
    pub fn annotations(&mut self, habits: &Habits) -> Result<BTreeMap<String, Vec<Annotation>>> {
        let label = label_column(&self.rows, &self.layout, habits, &mut self.warnings);
        self.warn_of_channels();
        let (layout, has_gaps) = (&self.layout, habits.lists_gaps && self.is_seamless());
        let (file, selection) = (layout.file_column(), layout.column(&["selection"]));
        let band = [
            layout.column(&["lowfreq(hz)", "lowfreq", "lowfrequency"]),
            layout.column(&["highfreq(hz)", "highfreq", "highfrequency"]),
        ];
        let has_views = selection.or(layout.column(&["view"])).is_some();
        let is_birdnet = layout.column(&["commonname", "speciescode"]).is_some();
        let in_file = layout.column(&["fileoffset"]);
        let (mut review, mut seen) = (Review::of(self.warnings.path()), HashSet::new());
        let (mut by_file, mut first_point) = (BTreeMap::<String, Vec<_>>::new(), None);
        for row in &self.rows {
            let (mut times, name) = (self.times(row)?, unguarded(row.get(label)));
            let annotations = by_file.entry(row.get(file).into()).or_default();
            // Raven writes a selection once for each view and channel that shows it.
            let key = (
                row.get(selection.or(label)),
                row.get(file),
                times.map(f64::to_bits),
            );
            let is_background = has_gaps && name.is_empty() || is_birdnet && name == NO_CALL;
            if is_background || has_views && !seen.insert(key) {
                continue;
            }
            // In a sequence of files, Raven's times run on from the files before.
            if let Some(start) = seconds(row.get(in_file)).filter(|start| times[0] - start > 1e-3) {
                times = [start, start + (times[1] - times[0])];
            }
            let [low, high] = band.map(|column| seconds(row.get(column)));
            let [low, high] = row
                .frequencies
                .or(low.zip(high).map(Into::into))
                .unwrap_or_default();
            match review.row(row.line, times, name)? {
                Some(event) => annotations.push(event.with_frequencies(low, high)),
                None => first_point = first_point.or(Some(row.line)),
            }
        }
        if let Some(line) = first_point.filter(|_| by_file.values().all(Vec::is_empty)) {
            let message = "every label is a point label, which has no length; mark each event from its start to its end";
            return Err(Error::malformed(message).at_line(line));
        }
        by_file
            .values_mut()
            .for_each(|events| review.arrange(events));
        review.report(&mut self.warnings);
        Ok(by_file)
    }

    fn times(&self, row: &Row) -> Result<[f64; 2]> {
        let time = |index: usize, edge| {
            time_in(row.get(Some(self.layout.times[index])), edge)
                .map_err(|error| error.at_line(row.line))
        };
        let (start, second) = (time(0, "start")?, time(1, "end")?);
        Ok([
            start,
            if self.layout.form == Form::Regions {
                start + second
            } else {
                second
            },
        ])
    }

    fn filled(&self, column: Option<usize>) -> usize {
        self.rows
            .iter()
            .filter(|row| !row.get(column).is_empty())
            .count()
    }

    /// Whether the first row starts at 0, and each other where the one before ends.
    fn is_seamless(&self) -> bool {
        let follow = |end: f64, row| {
            self.times(row)
                .ok()
                .filter(|times| (times[0] - end).abs() < 1e-3)
        };
        self.rows
            .iter()
            .try_fold(0.0, |end, row| Some(follow(end, row)?[1]))
            .is_some()
    }

    fn warn_of_channels(&mut self) {
        let column = self
            .layout
            .column(&["channel"])
            .filter(|_| self.layout.is_raven());
        let channels = self
            .rows
            .iter()
            .filter_map(|row| row.get(column).parse::<usize>().ok());
        if let Some(lowest) = channels.min().filter(|&lowest| lowest > 1) {
            let choice = Setting::new("channel").set_to(lowest - 1);
            self.warnings.add(WarningKind::Assumed, format!("its selections are on Raven's channel {lowest}, and count for whichever channels are read; to read that one alone, give {choice}"));
        }
    }
}

/// The rows that stand for events.
fn rows(mut lines: Lines, layout: &Layout, warnings: &mut Warnings) -> Result<Vec<Row>> {
    let (mut rows, mut in_title) = (Vec::<Row>::new(), true);
    while lines.advance()? {
        let (line, cells) = (lines.text(), layout.cells(lines.text()));
        let has_time = |&column: &usize| cells.get(column).and_then(|c| seconds(c)).is_some();
        let is_header = cells == layout.headings;
        // A spreadsheet writes `#DIV/0!` or `#N/A` where it has lost a number.
        let is_lost = cells.len() > 1 && (cells[0].ends_with(['!', '?']) || cells[0] == "#N/A");
        let is_remark = line.starts_with('#') && !is_lost || text::is_fence(line);
        in_title &= !(is_header || layout.headings.is_empty() && layout.times.iter().any(has_time));
        if let (true, Some(row), [_, low, high]) =
            (is_frequency_row(&cells), rows.last_mut(), &cells[..])
        {
            row.frequencies = seconds(low).zip(seconds(high)).map(Into::into);
        }
        let is_other = in_title || is_header || is_remark || is_frequency_row(&cells);
        if !(is_other || cells.is_empty() || Separator::declared(line).is_some()) {
            let line = lines.number();
            if cells.len() > layout.headings.len() && !layout.headings.is_empty() {
                let message = "the row has more cells than the header; put quotes around a value that holds the separator";
                return Err(Error::malformed(message).at_line(line));
            }
            rows.push(Row::new(line, cells));
        }
    }
    if let Some(line) = lines.first_not_utf8() {
        warnings.add(WarningKind::Assumed, format!("line {line} is not UTF-8 and was read as Windows-1252; if labels look wrong, save the file as UTF-8"));
    }
    Ok(rows)
}

fn label_column(
    rows: &[Row],
    layout: &Layout,
    habits: &Habits,
    warnings: &mut Warnings,
) -> Option<usize> {
    if layout.headings.is_empty() {
        return Some(layout.times[1] + 1);
    }
    let is_filled = |&column: &usize| rows.iter().any(|row| !row.get(Some(column)).is_empty());
    if let Some(column) = habits.label_heading.and_then(|name| layout.column(&[name])) {
        return Some(column);
    }
    let mut known = LABEL_HEADINGS.split_whitespace();
    if let Some(column) = known.find_map(|name| layout.column(&[name]).filter(is_filled)) {
        return Some(column);
    }
    let is_among = |names: &str, column: usize| {
        let key = text::key(&layout.headings[column]);
        names.split_whitespace().any(|name| name == key)
    };
    let is_numeric = |column: usize| {
        let mut cells = rows.iter().map(|row| row.get(Some(column)));
        cells.all(|cell| cell.is_empty() || seconds(cell).is_some())
    };
    let is_measurement =
        |column: usize| layout.headings[column].ends_with(')') && is_numeric(column);
    let mut others: Vec<usize> = (0..layout.headings.len())
        .filter(|column| !layout.times.contains(column) && is_filled(column))
        .filter(|&column| !is_among(RAVEN_HEADINGS, column) && !is_measurement(column))
        .collect();
    others.sort_by_key(|&column| (is_among(REMARK_HEADINGS, column), is_numeric(column)));
    if let [chosen, rival, ..] = others[..] {
        let [chosen, rival] = [chosen, rival].map(|column| quoted(&layout.headings[column]));
        warnings.add(WarningKind::Assumed, format!("took the labels from the column {chosen} and not {rival}; name the right one \"Annotation\""));
    }
    others.first().copied()
}
