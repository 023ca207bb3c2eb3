//! Finds the header of a manifest, and the columns in it.

use std::path::Path;

use crate::endings::names_a_recording;
use crate::error::quoted;
use crate::input::Input;
use crate::text::{self, Cells, Lines, Separator};
use crate::{Error, ErrorKind, Format, Result, sniff};

/// The names of the path, label, group, fold, onset and offset columns, of the column by which
/// FSD50K's manifests are known, and of the speed. An earlier name wins over a later one.
///
/// `start` and `end` are not among them: in UrbanSound8K they tell where a clip was cut from.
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
        let header = Header::find(&mut lines)?;
        let mut lines = lines.rewound()?;
        while lines.number() < header.lines && lines.advance()? {}

        Ok((header, lines))
    }

    /// Whether each row is an event, with an onset and an offset.
    pub fn is_timed(&self) -> bool {
        matches!(self.columns, [_, _, _, _, Some(_), Some(_), ..])
    }

    /// Whether the rows say what is heard.
    pub fn labels(&self) -> bool {
        self.columns[1].is_some() || self.is_timed()
    }

    pub fn is_repeated_in(&self, row: &Cells) -> bool {
        Self::columns(row).is_ok_and(|columns| columns == self.columns)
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
                    columns: std::array::from_fn(|index| (index < row.width()).then_some(index)),
                    width: row.len(),
                    lines: 0,
                });
            }
        }
        headless.ok_or_else(|| Error::malformed("is not a manifest: no header row has a \"path\" column; start it with the line path,label"))
    }

    fn columns(row: &Cells) -> Result<Columns> {
        let names: Vec<String> = row.iter().map(text::key).collect();
        let mut columns = Columns::default();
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
