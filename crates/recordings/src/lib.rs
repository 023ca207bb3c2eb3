#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod annotation;
mod dataset;
pub mod limits;
mod reader;
mod samples;
mod sniff;
mod spreadsheet;
mod stream;
mod write;

use decoding::{endings, input, warning};
use sensor_files::text;
use signals::wording as error;

pub use annotation::{Annotation, Track, TrackWriter};
pub use dataset::{DataSet, Entry, Target, find_recordings};
pub use decoding::{Format, Warning, WarningKind};
pub use reader::Reader;
pub use samples::Samples;
pub use signals::{Channel, Error, ErrorKind, ReadOptions, Resampler, Result, Setting, Signal};
pub use spreadsheet::spreadsheet_safe;
pub use stream::{RawFormat, RawStream, Stream, StreamFormat, StreamOptions};
pub use write::write_wav;
