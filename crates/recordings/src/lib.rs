#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod annotation;
mod arrays;
mod channel;
mod chunked;
mod compressed;
mod dataset;
mod endings;
mod error;
mod format;
mod gaps;
mod input;
pub mod limits;
mod mixing;
mod options;
mod pcm;
mod precision;
mod rate;
mod raw;
mod reader;
mod resample;
mod sniff;
mod source;
mod spreadsheet;
mod stream;
mod table;
mod text;
mod warning;
mod write;

pub use annotation::{Annotation, Track, TrackWriter};
pub use channel::Channel;
pub use dataset::{DataSet, Entry, find_recordings};
pub use error::{Error, ErrorKind, Result};
pub use format::Format;
pub use options::ReadOptions;
pub use raw::{RawFormat, RawStream};
pub use reader::Reader;
pub use resample::Resampler;
pub use spreadsheet::spreadsheet_safe;
pub use stream::{Stream, StreamFormat, StreamOptions};
pub use warning::{Warning, WarningKind};
pub use write::write_wav;
