//! The annotations of one recording, from its label track.

use std::path::Path;

use super::Annotation;
use super::table::{Habits, Table};
use crate::error::quoted;
use crate::warning::Warnings;
use crate::{Error, Result, Warning};

/// The annotations in an Audacity label track, a Raven selection table, a Praat TextGrid or another table of events.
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

impl Track {
    /// Reads any of those files. An empty one has no annotations.
    ///
    /// # Errors
    ///
    /// The file cannot be read or is none of those, it covers several recordings, or a row's times are missing, reversed or
    /// negative. The error has the line.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::read_path(path).map_err(|error| error.in_file(path))
    }

    fn read_path(path: &Path) -> Result<Self> {
        let mut table = Table::read(path)?;
        if let [(first, _), (second, line), ..] = table.files()[..] {
            let message = format!(
                "the table covers both {} and {}; put it in their folder, and give the folder",
                quoted(first),
                quoted(second)
            );
            return Err(Error::unsupported(message).at_line(line));
        }
        let habits = Habits::of([&table]);
        let by_file = table.annotations(&habits)?;
        Ok(Self {
            annotations: by_file.into_values().flatten().collect(),
            warnings: table.warnings,
        })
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
