use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use signals::{Error, ReadOptions, Result};

use super::raw::RawFormat;

/// What a [`Stream`](crate::Stream) without a WAV header holds.
///
/// It parses from, and displays as, the name of a [`RawFormat`] or `rows`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StreamFormat {
    /// Frames of binary samples.
    Raw(RawFormat),
    /// Text with one frame a line, as a sensor on a serial port prints it.
    Rows,
}

impl From<RawFormat> for StreamFormat {
    fn from(format: RawFormat) -> Self {
        Self::Raw(format)
    }
}

impl FromStr for StreamFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "rows" | "text" | "csv" => Ok(Self::Rows),
            _ => name.parse().map(Self::Raw).map_err(|error| {
                Error::unsupported(format!("{}, or rows for text", error.message()))
            }),
        }
    }
}

impl fmt::Display for StreamFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Raw(format) => format.fmt(f),
            Self::Rows => f.pad("rows"),
        }
    }
}

/// Settles what a [`Stream`](crate::Stream) leaves open. A WAV header outranks all but the choice
/// of channels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StreamOptions {
    pub(super) read: ReadOptions,
    pub(super) format: Option<StreamFormat>,
    pub(super) channels: Option<usize>,
    pub(super) keeps_going: bool,
    pub(super) name: Option<PathBuf>,
}

impl StreamOptions {
    /// Takes the rate and the choice of channels from `read`, as for a file.
    pub fn new(read: ReadOptions) -> Self {
        Self {
            read,
            ..Self::default()
        }
    }

    /// What the stream holds. Otherwise text is taken for rows, and anything else for `s16le`.
    #[must_use]
    pub fn format(mut self, format: impl Into<StreamFormat>) -> Self {
        self.format = Some(format.into());
        self
    }

    /// The number of samples in a raw frame, which is otherwise 1.
    #[must_use]
    pub fn channels(mut self, count: usize) -> Self {
        self.channels = Some(count);
        self
    }

    /// Whether bad samples and rows only get warnings, however many there are. A sample that is NaN
    /// or infinite is then replaced by the one before it.
    #[must_use]
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.keeps_going = keep_going;
        self
    }

    /// What errors and warnings call the input, in place of "the stream".
    #[must_use]
    pub fn name(mut self, name: impl Into<PathBuf>) -> Self {
        self.name = Some(name.into());
        self
    }
}
