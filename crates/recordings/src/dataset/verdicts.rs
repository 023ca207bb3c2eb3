//! What a reviewer said of a model's detections.

use std::path::{Path, PathBuf};

use crate::annotation::time_in;
use crate::error::quoted;
use crate::input::Input;
use crate::spreadsheet::unguarded;
use crate::text::{self, Cells, Lines, Separator};
use crate::{Annotation, Error, Result};

const HEADINGS: [&str; 5] = ["path", "start", "end", "label", "verdict"];

/// Whether one detection was right. It says nothing of any other time or class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The recording.
    pub path: PathBuf,
    /// The stretch, and the class that is or is not heard in it.
    pub event: Annotation,
    /// Whether that class is heard.
    pub is_right: bool,
}

impl Verdict {
    /// A verdict made in code.
    pub fn new(path: impl Into<PathBuf>, event: Annotation, is_right: bool) -> Self {
        Self {
            path: path.into(),
            event,
            is_right,
        }
    }

    /// Reads a CSV with the columns `path,start,end,label,verdict`, as the page of `events` saves it.
    /// A verdict is `right` or `wrong`, and a row without one is passed over. A relative path starts
    /// at the file's own folder if it is found there, and else at the working folder.
    ///
    /// # Errors
    ///
    /// The file cannot be read, lacks one of the columns, or has a row that makes no sense.
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let path = path.as_ref();
        Self::read_path(path).map_err(|error| error.in_file(path))
    }

    fn read_path(path: &Path) -> Result<Vec<Self>> {
        let mut lines = Lines::new(Input::open(path)?);
        lines.advance()?;
        let with_columns = |separator| {
            let names = Vec::from_iter(Cells::of(lines.text(), separator).iter().map(text::key));
            let columns = HEADINGS.map(|heading| names.iter().position(|name| name == heading));
            Some((separator, Option::<Vec<usize>>::from_iter(columns)?))
        };
        let (separator, columns) = [Separator::COMMA, Separator::SEMICOLON, Separator::TAB]
            .into_iter()
            .find_map(with_columns)
            .ok_or_else(|| {
                Error::malformed(format!(
                    "is no list of verdicts: it must start with the line {}",
                    HEADINGS.join(",")
                ))
            })?;
        let (mut verdicts, mut row) = (Vec::new(), Cells::default());
        while let Some(line) = lines.next_row(separator, &mut row)? {
            let [file, start, end, label, verdict] =
                [0, 1, 2, 3, 4].map(|column| row.get(columns[column]));
            let read = || {
                let is_right = match &*text::folded(verdict) {
                    "" => return Ok(None),
                    "right" => true,
                    "wrong" => false,
                    _ => {
                        return Err(Error::malformed(format!(
                            "the verdict {} is neither right nor wrong",
                            quoted(verdict)
                        )));
                    }
                };
                let beside =
                    Some(path.with_file_name(unguarded(file))).filter(|beside| beside.is_file());
                let event = Annotation::new(
                    time_in(start, "start")?,
                    time_in(end, "end")?,
                    unguarded(label),
                )?;
                Ok(Some(Self::new(
                    beside.unwrap_or(unguarded(file).into()),
                    event,
                    is_right,
                )))
            };
            verdicts.extend(read().map_err(|error| error.at_line(line))?);
        }
        Ok(verdicts)
    }
}
