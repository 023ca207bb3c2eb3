mod folder;
mod manifest;
mod names;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::warning::Warnings;
use crate::{Error, ErrorKind, ReadOptions, Reader, Result, Warning};
pub use folder::find_recordings;

/// One recording of a [`DataSet`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    path: PathBuf,
    label: Option<String>,
    group: Option<String>,
    fold: Option<String>,
    listed_at: Option<(Arc<Path>, u64)>,
}

impl Entry {
    /// Where the recording is. It may not exist.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its class. Either every entry of a data set has one or none has.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The speaker, machine or site that it shares with others. Every entry has one or none has.
    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    /// Its cross-validation fold. Every entry has one or none has.
    pub fn fold(&self) -> Option<&str> {
        self.fold.as_deref()
    }

    /// Its line in the manifest, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.listed_at.as_ref().map(|(_, line)| *line)
    }

    /// Opens the recording.
    ///
    /// # Errors
    ///
    /// As for [`Reader::open`]. A missing file is named with its line in the manifest.
    pub fn open(&self, options: &ReadOptions) -> Result<Reader> {
        Reader::open(&self.path, options).map_err(|error| match &self.listed_at {
            Some((manifest, line)) if error.kind() == ErrorKind::NotFound => {
                let message = format!(
                    "no such file, listed on line {line} of {}",
                    manifest.display()
                );
                Error::new(ErrorKind::NotFound, message).in_file(&self.path)
            }
            _ => error,
        })
    }
}

/// Recordings with their labels, groups and folds.
#[derive(Clone, Debug)]
pub struct DataSet {
    entries: Vec<Entry>,
    warnings: Warnings,
}

impl DataSet {
    /// Lists a folder with one subfolder a label, a flat folder (no labels), or a manifest.
    ///
    /// A manifest is a table `path[,label][,group][,fold]` whose relative paths start at its own
    /// folder. No recording is opened, so one that is missing or unreadable is an error only in
    /// [`Entry::open`], and a caller can report them all at once.
    ///
    /// # Errors
    ///
    /// The path cannot be read, the manifest is malformed, or there are no recordings.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::load_path(path).map_err(|error| error.in_file(path))
    }

    fn load_path(path: &Path) -> Result<Self> {
        let mut warnings = Warnings::about(path);
        let entries = if path.metadata()?.is_dir() {
            folder::entries(path, &mut warnings)?
        } else {
            manifest::entries(path, &mut warnings)?
        };
        if entries.is_empty() {
            return Err(Error::new(ErrorKind::Empty, "holds no recordings"));
        }
        Ok(Self { entries, warnings })
    }

    /// The recordings, at least one: in a manifest's order, or sorted by path.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What looked wrong, such as labels that differ only in case.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }
}
