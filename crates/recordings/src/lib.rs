#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod annotation;
mod arrays;
mod chunked;
mod compressed;
mod dataset;
mod endings;
mod format;
mod gaps;
mod input;
pub mod limits;
mod mixing;
mod pcm;
mod precision;
mod rate;
mod raw;
mod reader;
mod sniff;
mod source;
mod spreadsheet;
mod stream;
mod table;
mod text;
mod warning;
mod write;

use signals::{choice as channel, wording as error};

pub use annotation::{Annotation, Track, TrackWriter};
pub use dataset::{DataSet, Entry, find_recordings};
pub use format::Format;
pub use raw::{RawFormat, RawStream};
pub use reader::Reader;
pub use signals::{Channel, Error, ErrorKind, ReadOptions, Resampler, Result};
pub use spreadsheet::spreadsheet_safe;
pub use stream::{Stream, StreamFormat, StreamOptions};
pub use warning::{Warning, WarningKind};
pub use write::write_wav;
