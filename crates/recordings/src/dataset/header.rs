//! Finds the header of a manifest, and the columns in it.

use std::collections::HashMap;
use std::path::Path;

use crate::annotation::event_list_start;
use crate::endings::names_a_recording;
use crate::error::quoted;
use crate::input::Input;
use crate::text::{self, Cells, Lines, Separator};
use crate::{Error, ErrorKind, Format, Result, sniff};

/// The names of the path, label, group, fold, onset and offset columns, of the column by which
/// FSD50K's manifests are known, and of the speed. An earlier name wins over a later one.
///
/// `start` and `end` count only where files repeat: in UrbanSound8K they tell where a clip was cut from.
const HEADINGS: [&[&str]; 8] = [
    &[
        "path",
        "filepath",
        "file",
        "filename",
        "fname",
        "audiopath",
        "recording",
        "slicefilename",
    ],
    &[
        "label",
        "labels",
        "class",
        "category",
        "classname",
        "target",
        "eventlabel",
    ],
    &["group", "groups", "groupid"],
    &["fold", "folds"],
    &["onset", "onsets", "onsetsec", "onsetseconds"],
    &["offset", "offsets", "offsetsec", "offsetseconds"],
    &["mids"],
    &["rpm", "speedrpm", "shaftrpm"],
];
const MAX_TITLE_LINES: u64 = 100;

pub(super) struct Header {
    pub separator: Separator,
    /// The index of each column of [`HEADINGS`].
    pub columns: Columns,
    pub width: usize,
    /// Whether this is an export of Label Studio, whose label cells list regions.
    pub has_regions: bool,
    /// The columns that hold a start and an end, if files repeat with other values in them.
    spans: Option<[usize; 2]>,
    /// The lines before the first recording.
    lines: u64,
}

type Columns = [Option<usize>; HEADINGS.len()];

impl Header {
    /// The header of the manifest at `path`, and the lines after it.
    pub fn read(path: &Path) -> Result<(Self, Lines)> {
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
        let mut header = Header::find(&mut lines)?;
        if let Some(spans) = header.spans.filter(|_| !header.is_timed())
            && header.files_repeat(&mut lines, spans)?
        {
            [header.columns[4], header.columns[5]] = spans.map(Some);
        }
        let mut lines = lines.rewound()?;
        while lines.number() < header.lines && lines.advance()? {}

        Ok((header, lines))
    }

    /// Whether each row is an event, with an onset and an offset.
    pub fn is_timed(&self) -> bool {
        matches!(self.columns, [_, _, _, _, Some(_), Some(_), ..]) || self.has_regions
    }

    /// Whether the rows say what is heard.
    pub fn labels(&self) -> bool {
        self.columns[1].is_some() || self.is_timed()
    }

    pub fn is_repeated_in(&self, row: &Cells) -> bool {
        Self::columns(row).is_ok_and(|columns| columns[..4] == self.columns[..4])
    }

    /// Whether a file is listed again with other times. If none is, they tell where its clip was cut from.
    fn files_repeat(&self, lines: &mut Lines, spans: [usize; 2]) -> Result<bool> {
        let (mut row, mut first_times) = (Cells::default(), HashMap::new());
        while lines.next_row(self.separator, &mut row)?.is_some() {
            let times = spans.map(|column| row.get(column).to_owned());
            let file = row.get(self.columns[0].unwrap_or(0)).to_owned();
            if !file.is_empty() && *first_times.entry(file).or_insert(times.clone()) != times {
                return Ok(true);
            }
        }
        Ok(false)
    }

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
                    let names = keys(row);
                    return Ok(Self {
                        separator: *separator,
                        columns,
                        width: row.len(),
                        has_regions: is_label_studio(&names),
                        spans: place(&names, &["starttime", "start", "begintime", "startseconds"])
                            .zip(place(
                                &names,
                                &["endtime", "end", "stop", "endseconds", "stopseconds"],
                            ))
                            .map(Into::into),
                        lines: lines.number(),
                    });
                }
            }
            let (separator, row) = &rows[0];
            let start = event_list_start(&Vec::from_iter(row.iter()));
            if lines.number() == 1
                && names_a_recording(row.get(0))
                && (row.width() <= 2 || start.is_some())
            {
                let label = start.map_or(1, |start| start + 2);
                let mut columns = Columns::default();
                (columns[0], columns[1]) = (Some(0), (label < row.width()).then_some(label));
                (columns[4], columns[5]) = (start, start.map(|start| start + 1));
                headless = Some(Self {
                    separator: *separator,
                    columns,
                    width: row.len(),
                    has_regions: false,
                    spans: None,
                    lines: 0,
                });
            }
        }
        headless.ok_or_else(|| Error::malformed("is not a manifest: no header row has a \"path\" column; start it with the line path,label"))
    }

    fn columns(row: &Cells) -> Result<Columns> {
        let names = keys(row);
        let mut columns = HEADINGS.map(|headings| place(&names, headings));
        if is_label_studio(&names) {
            columns[0] = place(&names, &["audio"]);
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

fn keys(row: &Cells) -> Vec<String> {
    row.iter().map(text::key).collect()
}

fn place(names: &[String], headings: &[&str]) -> Option<usize> {
    let named = |heading: &&str| names.iter().position(|name| name == heading);
    headings.iter().find_map(named)
}

fn is_label_studio(names: &[String]) -> bool {
    ["annotationid", "audio", "label"]
        .iter()
        .all(|heading| place(names, &[heading]).is_some())
}
