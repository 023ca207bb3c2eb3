use std::fmt;
use std::path::{Path, PathBuf};

use signals::wording::OneLine;

/// The class of a [`Warning`], for callers that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The recording is cut or unfinished. Its whole frames were read.
    Truncated,
    /// Part of the recording could not be decoded.
    Damaged,
    /// Empty or NaN values were interpolated.
    Interpolated,
    /// The steps of a time column differ, or its samples come in bursts.
    UnevenTime,
    /// The rate given differs from the file's own.
    RateConflict,
    /// The values are too large beside their changes for `f32` to keep the detail.
    Precision,
    /// Labels or groups differ only in case or outer spaces.
    SimilarLabels,
    /// A manifest lists a file more than once.
    Duplicate,
    /// Something that may be data was left out.
    Skipped,
    /// The file leaves something open, and the likeliest reading was taken.
    Assumed,
    /// Averaging the channels of audio lost much, because they cancel or are unlike.
    Averaged,
    /// Annotations of one recording overlap in time.
    Overlap,
}

/// Something the user should know about input that was read. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    path: PathBuf,
    message: String,
}

impl Warning {
    /// The class of the warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The file or folder that it is about.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What happened, without the file.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}",
            OneLine(&self.path.to_string_lossy()),
            OneLine(&self.message)
        )
    }
}

/// The warnings about one file or folder.
#[derive(Clone, Debug)]
pub struct Warnings {
    path: PathBuf,
    list: Vec<Warning>,
}

impl Warnings {
    pub fn about(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            list: Vec::new(),
        }
    }

    pub fn add(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.list.push(Warning {
            kind,
            path: self.path.clone(),
            message: message.into(),
        });
    }

    pub fn take(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.list)
    }

    /// Adds warnings that are about other files.
    pub fn extend(&mut self, others: &[Warning]) {
        self.list.extend_from_slice(others);
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.list
    }
}
