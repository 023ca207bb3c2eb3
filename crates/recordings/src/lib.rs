#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod compressed;
mod dataset;
mod error;
mod format;
pub mod limits;
mod options;
mod raw;
mod reader;
mod resample;
mod source;
mod spreadsheet;
mod warning;
mod write;

pub use dataset::{DataSet, Entry, find_recordings};
pub use error::{Error, ErrorKind, Result};
pub use format::Format;
pub use options::ReadOptions;
pub use raw::{RawFormat, RawStream};
pub use reader::Reader;
pub use resample::Resampler;
pub use spreadsheet::spreadsheet_safe;
pub use warning::{Warning, WarningKind};
pub use write::write_wav;
