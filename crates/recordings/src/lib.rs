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
mod time;
mod write;

use decoding::{endings, input, warning};
use sensor_files::text;
use signals::wording as error;

pub use annotation::{Annotation, Track, TrackWriter};
pub use dataset::{DataSet, Entry, Target, Verdict, find_recordings, find_recordings_where};
pub use decoding::{Format, Warning, WarningKind};
pub use reader::Reader;
pub use samples::Samples;
#[doc(hidden)]
pub use signals::wording::OneLine;
pub use signals::{Channel, Error, ErrorKind, ReadOptions, Resampler, Result, Setting, Signal};
pub use spreadsheet::spreadsheet_safe;
pub use stream::{RawFormat, RawStream, Stream, StreamFormat, StreamOptions};
pub use time::{Time, TimeSource, recorded_at};
pub use write::write_wav;
