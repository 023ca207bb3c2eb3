use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::setting::Setting;
use crate::wording::OneLine;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], for callers that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file or folder does not exist.
    NotFound,
    /// The operating system could not read or write.
    Io,
    /// There are no samples in the file, or no recordings in the data set.
    Empty,
    /// The content is of a kind that is not read.
    Unsupported,
    /// The content breaks its format's rules, or can be read in two ways.
    Malformed,
    /// The file needs a channel to be chosen, or lacks the one that was.
    Channel,
    /// The file states no sample rate and none was given, or the rate is out of range.
    Rate,
    /// The input is past a limit, such as those in [`limits`](crate::limits).
    Limit,
}

/// Why input could not be read. It displays as one line: the file, the cause and the remedy.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    line: Option<u64>,
    message: String,
    setting: Option<Setting>,
}

impl Error {
    /// An error about no file yet. [`in_file`](Self::in_file) names one.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            path: None,
            line: None,
            message: message.into(),
            setting: None,
        }
    }

    #[doc(hidden)]
    pub fn malformed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, message)
    }

    #[doc(hidden)]
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    #[doc(hidden)]
    pub fn no_samples() -> Self {
        Self::new(ErrorKind::Empty, "holds no samples")
    }

    /// Audio in a coding that is not read, with the way out.
    #[doc(hidden)]
    pub fn convert(what: &str) -> Self {
        Self::unsupported(format!(
            "holds {what}, which is not read; convert it with `ffmpeg -i FILE out.wav`"
        ))
    }

    /// The same error, naming `path` unless it names a file already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.path.get_or_insert_with(|| path.to_owned());
        self
    }

    #[doc(hidden)]
    pub fn at_line(mut self, line: u64) -> Self {
        self.line = Some(line);
        self
    }

    /// The same error, with the `setting` that its message proposes.
    #[must_use]
    pub fn naming(mut self, setting: impl Into<Option<Setting>>) -> Self {
        self.setting = setting.into();
        self
    }

    /// The setting that would remove the cause, if the message proposes one.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file or folder at fault, if the input was one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault in a table or manifest, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The cause and the remedy, without the file and line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", OneLine(&path.to_string_lossy()))?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        OneLine(&self.message).fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(ErrorKind::NotFound, "no such file or folder"),
            io::ErrorKind::UnexpectedEof => Self::malformed("the file is cut short"),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
                Self::malformed(format!("is damaged: {error}"))
            }
            _ => Self::new(ErrorKind::Io, error.to_string()),
        }
    }
}
