//! Reads an Audacity label track or a Raven selection table.

use std::collections::HashSet;
use std::path::Path;

use super::layout::{Layout, Likeness, is_frequency_row, likeness};
use super::{Annotation, Review, seconds, time_in};
use crate::error::quoted;
use crate::input::Input;
use crate::spreadsheet::unguarded;
use crate::text::{self, Lines, Separator};
use crate::warning::Warnings;
use crate::{Error, Result, Warning, WarningKind};

/// What people call the label column of a selection table. An earlier name wins over a later one.
const LABEL_HEADINGS: &str = "annotation annotations label labels eventlabel class species \
    commonname speciescode scientificname calltype soundtype call sound type category tag tags name";
/// Raven's own columns that have no unit in their names.
const RAVEN_HEADINGS: &str = "selection view channel beginfile endfile beginpath endpath begindate \
    enddate beginclocktime endclocktime begindatetime beginhour score confidence probability";
/// These hold the label only if no other column can.
const REMARK_HEADINGS: &str = "notes note comments comment remarks";

/// The annotations in an Audacity label track or a Raven selection table.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("dawn.txt");
/// std::fs::write(&path, "0.5\t1.25\twren\n")?;
/// let track = recordings::Track::read(&path)?;
/// assert_eq!(track.annotations()[0].label(), "wren");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Track {
    annotations: Vec<Annotation>,
    warnings: Warnings,
}

struct Row {
    line: u64,
    cells: Vec<String>,
    /// From the row that Audacity writes under a label.
    frequencies: Option<[f64; 2]>,
}

impl Row {
    fn get(&self, column: Option<usize>) -> &str {
        let cell = column.and_then(|column| self.cells.get(column));
        cell.map_or("", String::as_str)
    }
}

impl Track {
    /// Reads either kind of file. An empty one has no annotations.
    ///
    /// # Errors
    ///
    /// The file cannot be read or is neither kind, or a row's times are missing, reversed or
    /// negative. The error has the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::read_path(path).map_err(|error| error.in_file(path))
    }

    fn read_path(path: &Path) -> Result<Self> {
        let input = Input::open(path)?;
        let mut track = Self {
            annotations: Vec::new(),
            warnings: Warnings::about(path),
        };
        match text::opening(input.head()).and_then(|opening| Layout::of(&opening)) {
            Some(layout) => {
                let rows = rows(Lines::new(input), &layout, &mut track.warnings)?;
                track.annotations = annotations(&rows, &layout, &mut track.warnings)?;
            }
            None if likeness(&input) == Likeness::Possible => {}
            None => {
                return Err(Error::unsupported(
                    "is not a label track: write a start, an end and a label on each line, with tabs between them",
                ));
            }
        }
        Ok(track)
    }

    /// The annotations, in order of their start.
    pub fn annotations(&self) -> &[Annotation] {
        &self.annotations
    }

    /// The point labels that were left out, the overlaps and the rows without a label.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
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
            rows.push(Row {
                line,
                cells,
                frequencies: None,
            });
        }
    }
    if let Some(line) = lines.first_not_utf8() {
        warnings.add(WarningKind::Assumed, format!("line {line} is not UTF-8 and was read as Windows-1252; if labels look wrong, save the file as UTF-8"));
    }
    Ok(rows)
}

fn annotations(rows: &[Row], layout: &Layout, warnings: &mut Warnings) -> Result<Vec<Annotation>> {
    check_one_recording(rows, layout)?;
    let label = label_column(rows, layout, warnings);
    let (selection, in_file) = (
        layout.column(&["selection"]),
        layout.column(&["fileoffset"]),
    );
    let band = [
        layout.column(&["lowfreq(hz)", "lowfreq", "lowfrequency"]),
        layout.column(&["highfreq(hz)", "highfreq", "highfrequency"]),
    ];
    let has_views = selection.or(layout.column(&["view"])).is_some();
    let (mut review, mut seen) = (Review::of(warnings.path()), HashSet::new());
    let mut annotations = Vec::new();
    for row in rows {
        let time = |column, edge| {
            time_in(row.get(Some(column)), edge).map_err(|error| error.at_line(row.line))
        };
        let mut times = [
            time(layout.times[0], "start")?,
            time(layout.times[1], "end")?,
        ];
        // Raven writes a selection once for each view and channel that shows it.
        let name = row.get(selection.or(label));
        if has_views && !seen.insert((name, times.map(f64::to_bits))) {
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
        annotations.extend(
            review
                .row(row.line, times, unguarded(row.get(label)))?
                .map(|event| event.with_frequencies(low, high)),
        );
    }
    if let (Some(point), []) = (rows.first(), &annotations[..]) {
        let message = "every label is a point label, which has no length; mark each event from its start to its end";
        return Err(Error::malformed(message).at_line(point.line));
    }
    review.arrange(&mut annotations);
    review.report(warnings);
    Ok(annotations)
}

fn check_one_recording(rows: &[Row], layout: &Layout) -> Result<()> {
    let column = layout.column(&["beginfile", "beginpath", "path", "filename", "file"]);
    let first = rows.first().map_or("", |row| row.get(column));
    match rows.iter().find(|row| row.get(column) != first) {
        None => Ok(()),
        Some(row) => Err(Error::unsupported(format!(
            "the table covers both {} and {}; save one table for each recording, or list them in a manifest with onset and offset columns",
            quoted(first),
            quoted(row.get(column))
        ))
        .at_line(row.line)),
    }
}

fn label_column(rows: &[Row], layout: &Layout, warnings: &mut Warnings) -> Option<usize> {
    if layout.headings.is_empty() {
        return Some(2);
    }
    let is_filled = |&column: &usize| rows.iter().any(|row| !row.get(Some(column)).is_empty());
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
