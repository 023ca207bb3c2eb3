//! A table of recordings: `path[,label][,group][,fold]`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::Entry;
use super::names::Names;
use crate::endings::names_a_recording;
use crate::error::{counted, quoted};
use crate::input::Input;
use crate::text::{self, Cells, Lines, Separator};
use crate::warning::Warnings;
use crate::{Error, ErrorKind, Format, Result, WarningKind, sniff};

/// The names of the path, label, group and fold columns. An earlier name wins over a later one.
const HEADINGS: [&[&str]; 4] = [
    &[
        "path",
        "filepath",
        "file",
        "filename",
        "fname",
        "audiopath",
        "recording",
    ],
    &[
        "label",
        "labels",
        "class",
        "category",
        "classname",
        "target",
    ],
    &["group", "groups", "groupid"],
    &["fold", "folds"],
];
const MAX_TITLE_LINES: u64 = 100;

struct Header {
    separator: Separator,
    /// The index of the path, label, group and fold.
    columns: [Option<usize>; 4],
    width: usize,
    /// The lines before the first recording.
    lines: u64,
}

impl Header {
    fn find(lines: &mut Lines) -> Result<Self> {
        let mut separators = vec![
            Separator::COMMA,
            Separator::SEMICOLON,
            Separator::TAB,
            Separator::BAR,
        ];
        let mut headless = None;
        while lines.number() < MAX_TITLE_LINES && lines.advance()? {
            if let Some(declared) = Separator::declared(lines.text()) {
                separators = vec![declared];
                continue;
            }
            let line = lines.text().trim_start_matches('#');
            let mut rows: Vec<(Separator, Cells)> = separators
                .iter()
                .map(|&separator| (separator, Cells::of(line, separator)))
                .collect();
            rows.sort_by_key(|(_, row)| std::cmp::Reverse(row.width()));
            for (separator, row) in &rows {
                let columns = Self::columns(row).map_err(|error| error.at_line(lines.number()))?;
                // Above the table, a line such as "File: list.csv" tells of the export.
                if columns[0].is_some() && !row.iter().any(names_a_recording) {
                    return Ok(Self {
                        separator: *separator,
                        columns,
                        width: row.len(),
                        lines: lines.number(),
                    });
                }
            }
            let (separator, row) = &rows[0];
            if lines.number() == 1 && names_a_recording(row.get(0)) && row.width() <= 2 {
                headless = Some(Self {
                    separator: *separator,
                    columns: [Some(0), (row.width() == 2).then_some(1), None, None],
                    width: row.len(),
                    lines: 0,
                });
            }
        }
        headless.ok_or_else(|| Error::malformed("is not a manifest: no header row has a \"path\" column; start it with the line path,label"))
    }

    fn columns(row: &Cells) -> Result<[Option<usize>; 4]> {
        let names: Vec<String> = row
            .iter()
            .map(|cell| text::folded(cell).replace(['_', ' ', '-'], ""))
            .collect();
        let mut columns = [None; 4];
        for (column, headings) in columns.iter_mut().zip(HEADINGS) {
            *column = headings
                .iter()
                .find_map(|heading| names.iter().position(|name| name == heading));
        }
        let repeated = |&&index: &&usize| names[index + 1..].contains(&names[index]);
        match columns
            .iter()
            .flatten()
            .find(repeated)
            .filter(|_| columns[0].is_some())
        {
            Some(&index) => Err(Error::malformed(format!(
                "two columns are named {}; rename one",
                quoted(row.get(index))
            ))),
            None => Ok(columns),
        }
    }
}

pub(super) fn entries(path: &Path, warnings: &mut Warnings) -> Result<Vec<Entry>> {
    let mut input = Input::open(path)?;
    match sniff::format(&mut input) {
        Ok(Format::Table) => {}
        Err(error) if matches!(error.kind(), ErrorKind::Empty | ErrorKind::Io) => {
            return Err(error);
        }
        Ok(format) => {
            return Err(Error::unsupported(format!(
                "is one {format} recording; give a folder or a CSV manifest with the columns path,label"
            )));
        }
        Err(_) => {
            return Err(Error::unsupported(
                "is not a text table; give a folder, or save the manifest as CSV with the columns path,label",
            ));
        }
    }
    let mut lines = Lines::new(input);
    let header = Header::find(&mut lines)?;
    let mut lines = lines.rewound()?;
    while lines.number() < header.lines && lines.advance()? {}

    let (manifest, folder) = (
        Arc::<Path>::from(path),
        path.parent().unwrap_or(Path::new("")),
    );
    let (mut labels, mut groups, mut folds) =
        (Names::default(), Names::default(), Names::default());
    let (mut entries, mut row) = (Vec::new(), Cells::default());
    while let Some(line) = lines.next_row(header.separator, &mut row)? {
        let [file, label, group, fold] = header.columns.map(|column| {
            column
                .map(|index| row.untrimmed(index))
                .filter(|cell| !text::trim(cell).is_empty())
        });
        let remark = lines.text().starts_with('#')
            && !file.is_some_and(|file| locate(folder, text::trim(file)).exists());
        let header_again = Header::columns(&row).is_ok_and(|columns| columns == header.columns);
        if row.width() == 0 || remark || header_again || text::is_fence(lines.text()) {
            continue;
        } else if row.width() > header.width {
            let message = format!(
                "the row has {} where the header has {}; put quotes around a value that holds the separator",
                counted(row.width() as u64, "cell"),
                header.width
            );
            return Err(Error::malformed(message).at_line(line));
        }
        let file = file.ok_or_else(|| {
            Error::malformed("the path is empty; fill it in or remove the row").at_line(line)
        })?;
        entries.push(Entry {
            path: locate(folder, text::trim(file)),
            label: label.map(|label| labels.add(label, Some(line))),
            group: group.map(|group| groups.add(group, Some(line))),
            fold: fold.map(|fold| folds.add(&whole_number(fold), Some(line))),
            listed_at: Some((manifest.clone(), line)),
        });
    }
    for (name, field) in [
        ("label", Entry::label as fn(&Entry) -> Option<&str>),
        ("group", Entry::group),
        ("fold", Entry::fold),
    ] {
        if let Some(empty) = entries
            .iter()
            .find(|entry| field(entry).is_none())
            .filter(|_| entries.iter().any(|entry| field(entry).is_some()))
        {
            let message = format!(
                "the {name} is empty, though other rows have one; fill it in or remove the row"
            );
            return Err(Error::malformed(message).at_line(empty.line().unwrap_or(0)));
        }
    }
    if let Some(line) = lines.first_not_utf8() {
        warnings.add(WarningKind::Assumed, format!("line {line} is not UTF-8 and was read as Windows-1252; if names look wrong, save the manifest as UTF-8"));
    }
    labels.report("labels", warnings);
    groups.report("groups", warnings);
    folds.report("folds", warnings);
    report_duplicates(&entries, warnings);
    Ok(entries)
}

/// The file that a cell names, though it was written on a system with other separators or accents.
fn locate(folder: &Path, cell: &str) -> PathBuf {
    if cell.is_ascii() && !cell.contains('\\') {
        return folder.join(cell);
    }
    let portable = cell.replace('\\', "/");
    let spellings = [
        cell.to_owned(),
        portable.clone(),
        portable.nfc().collect(),
        portable.nfd().collect(),
    ];
    spellings
        .iter()
        .map(|spelling| folder.join(spelling))
        .find(|path| path.exists())
        .unwrap_or_else(|| folder.join(portable))
}

/// A fold such as `1.0` or `01` as `1`, which spreadsheets and pandas turn into one another.
fn whole_number(fold: &str) -> String {
    match text::folded(fold).parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number.abs() < 1e9 => number.to_string(),
        _ => text::trim(fold).to_owned(),
    }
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
