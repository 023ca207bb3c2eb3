//! A table of recordings, `path[,label][,group][,fold]`, or of events with `onset` and `offset`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::{Entry, Listing, first_incomplete};
use super::header::Header;
use super::label_studio;
use super::locate::Locator;
use super::names::Names;
use super::target::number_in;
use crate::annotation::{Review, time_in};
use crate::error::{counted, quoted};
use crate::text::{self, Cells};
use crate::warning::Warnings;
use crate::{Annotation, Error, Result, Setting, WarningKind};

/// What pandas, R and spreadsheets write for no value.
const NO_VALUE: &[&str] = &["nan", "na", "n/a", "#n/a", "<na>", "null", "none"];

pub(super) fn entries(
    path: &Path,
    locator: &Locator,
    are_several: bool,
    warnings: &mut Warnings,
) -> Result<Vec<Entry>> {
    let (header, mut lines) = Header::read(path)?;
    let mut rows = Rows {
        manifest: path.into(),
        header: &header,
        locator,
        are_several,
        labels: Names::default(),
        groups: Names::default(),
        folds: Names::default(),
        review: Review::of(path),
        first_with_broader_labels: None,
        first_without_speed: None,
    };
    let (mut entries, mut row) = (Vec::new(), Cells::default());
    while let Some(line) = lines.next_row(header.separator, &mut row)? {
        let exists = |column| {
            locator
                .find(row.get(column))
                .is_ok_and(|file| file.is_file())
        };
        let remark = lines.text().starts_with('#') && !header.columns[0].is_some_and(exists);
        let is_other = remark || header.is_repeated_in(&row) || text::is_fence(lines.text());
        if row.width() > 0 && !is_other {
            entries.push(
                rows.entry(&row, line)
                    .map_err(|error| error.at_line(line))?,
            );
        }
    }
    if let Some((entry, what)) = first_incomplete(&entries) {
        let message = format!(
            "the {what} is empty, though other rows have one; fill it in or remove the row"
        );
        return Err(Error::malformed(message).at_line(entry.line().unwrap_or(0)));
    }
    if let Some(line) = lines.first_not_utf8() {
        warnings.add(WarningKind::Assumed, format!("line {line} is not UTF-8 and was read as Windows-1252; if names look wrong, save the manifest as UTF-8"));
    }
    if header.is_timed() {
        entries = join_rows(entries, &mut rows.review)?;
    }
    rows.report(warnings);
    if !are_several {
        report_duplicates(&entries, warnings);
    }
    Ok(entries)
}

/// Turns rows into entries, and keeps what is reported at the end.
struct Rows<'a> {
    manifest: Arc<Path>,
    header: &'a Header,
    locator: &'a Locator,
    /// Whether a recording may have several labels, or none.
    are_several: bool,
    labels: Names,
    groups: Names,
    folds: Names,
    review: Review,
    first_with_broader_labels: Option<u64>,
    first_without_speed: Option<u64>,
}

impl Rows<'_> {
    fn entry(&mut self, row: &Cells, line: u64) -> Result<Entry> {
        if row.width() > self.header.width {
            return Err(Error::malformed(format!(
                "the row has {} where the header has {}; put quotes around a value that holds the separator",
                counted(row.width() as u64, "cell"),
                self.header.width
            )));
        }
        let [
            file,
            mut label,
            group,
            fold,
            onset,
            offset,
            ontology_ids,
            rpm,
        ] = self.header.columns.map(|column| {
            column
                .map(|index| row.untrimmed(index))
                .filter(|cell| !text::trim(cell).is_empty())
        });
        let file = file
            .ok_or_else(|| Error::malformed("the path is empty; fill it in or remove the row"))?;
        if let Some((narrowest, _)) = ontology_ids
            .filter(|_| !self.are_several)
            .and(label)
            .and_then(|all| all.split_once(','))
        {
            label = Some(narrowest);
            self.first_with_broader_labels.get_or_insert(line);
        }
        if self.are_several && self.header.columns[1].is_some() && !self.header.is_timed() {
            label.get_or_insert("");
        }
        let regions = label.take_if(|_| self.header.has_regions);
        let is_there = |name| self.locator.find(name).is_ok_and(|file| file.is_file());
        let file = match self.header.has_regions && !is_there(file) {
            true => label_studio::original_name(file),
            false => file,
        };
        let fold = fold.map(fold_name).transpose()?;
        let mut entry = Entry {
            label: label.map(|label| self.labels.add(label, Some(line))),
            group: group.map(|group| self.groups.add(group, Some(line))),
            fold: fold.map(|fold| self.folds.add(&fold, Some(line))),
            listing: Some(Listing {
                manifest: self.manifest.clone(),
                line,
                searched: self.locator.searches(),
            }),
            ..Entry::new(self.locator.find(text::trim(file))?)
        };
        if let Some(rpm) = rpm.filter(|cell| !has_no_value(cell)) {
            entry = entry.with_rpm(number_in(rpm).unwrap_or_default());
            if entry.rpm().is_none() {
                self.first_without_speed.get_or_insert(line);
            }
        }
        if self.header.has_regions {
            let events = entry.annotations.insert(Vec::new());
            for (times, label) in label_studio::regions(regions.unwrap_or("[]"))? {
                events.extend(self.review.row(line, times, &label)?);
            }
        } else if self.header.is_timed() {
            let event = self.event(line, [onset, offset], entry.label.take())?;
            entry.annotations = Some(Vec::from_iter(event));
        }
        Ok(entry)
    }

    /// A row with neither times nor a label lists a recording in which nothing happens.
    fn event(
        &mut self,
        line: u64,
        times: [Option<&str>; 2],
        label: Option<String>,
    ) -> Result<Option<Annotation>> {
        let [onset, offset, label] =
            [times[0], times[1], label.as_deref()].map(Option::unwrap_or_default);
        if [onset, offset, label].into_iter().all(has_no_value) {
            return Ok(None);
        }
        let times = [time_in(onset, "onset")?, time_in(offset, "offset")?];
        self.review.row(line, times, label)
    }

    fn report(&self, warnings: &mut Warnings) {
        self.labels.report("labels", warnings);
        self.groups.report("groups", warnings);
        self.folds.report("folds", warnings);
        self.review.report(warnings);
        if let Some(line) = self.first_without_speed {
            warnings.add(
                WarningKind::Skipped,
                format!(
                    "the rpm on line {line} is no number above 0, so its speed is taken for unknown"
                ),
            );
        }
        if let Some(line) = self.first_with_broader_labels {
            warnings.add(WarningKind::Assumed, format!("rows such as line {line} have several labels, and only the first of each is used; to learn them all, train with {}", Setting::new("multi_label")));
        }
        if let [_, _, _, _, Some(_), None, ..] = self.header.columns {
            warnings.add(
                WarningKind::Skipped,
                "the onset column is not used, since there is no offset column",
            );
        }
    }
}

fn has_no_value(cell: &str) -> bool {
    let cell = text::folded(cell);
    cell.is_empty() || NO_VALUE.contains(&cell.as_str())
}

/// A fold such as `1.0` or `01` as `1`, which spreadsheets and pandas turn into one another.
fn fold_name(cell: &str) -> Result<String> {
    match text::folded(cell).parse::<f64>() {
        _ if has_no_value(cell) => Err(Error::malformed(format!(
            "the fold is {}, which stands for no value; fill it in, or remove the row or the column",
            quoted(text::trim(cell))
        ))),
        Ok(number) if number.fract() == 0.0 && number.abs() < 1e9 => Ok(number.to_string()),
        _ => Ok(text::trim(cell).to_owned()),
    }
}

/// Makes one entry of the events of each recording.
fn join_rows(rows: Vec<Entry>, review: &mut Review) -> Result<Vec<Entry>> {
    let (mut entries, mut places) = (Vec::<Entry>::new(), HashMap::<PathBuf, usize>::new());
    for row in rows {
        let place = *places.entry(row.path.clone()).or_insert(entries.len());
        let Some(first) = entries.get_mut(place) else {
            entries.push(row);
            continue;
        };
        if (&first.fold, &first.group) != (&row.fold, &row.group) {
            let what = if first.fold == row.fold {
                "group"
            } else {
                "fold"
            };
            let (file, line) = (row.path.display(), first.line().unwrap_or(0));
            let message = format!(
                "{file} has another {what} on line {line}; a recording stays in one {what}"
            );
            return Err(Error::malformed(message).at_line(row.line().unwrap_or(0)));
        }
        let events = first.annotations.get_or_insert_default();
        events.extend(row.annotations.into_iter().flatten());
    }
    for events in entries.iter_mut().flat_map(|entry| &mut entry.annotations) {
        review.arrange(events);
    }
    Ok(entries)
}

fn report_duplicates(entries: &[Entry], warnings: &mut Warnings) {
    let mut first_lines = HashMap::new();
    let mut repeats = entries.iter().filter_map(|entry| {
        let first = *first_lines.entry(entry.path()).or_insert(entry.line());
        (first != entry.line()).then_some((entry, first?))
    });
    if let Some((entry, first)) = repeats.next() {
        let others = match repeats.count() {
            0 => String::new(),
            count => format!(" ({} likewise)", counted(count as u64, "more row")),
        };
        let (file, again) = (entry.path().display(), entry.line().unwrap_or(0));
        warnings.add(WarningKind::Duplicate, format!("line {again} lists {file} again after line {first}{others}, so it may be both trained and tested on"));
    }
}
