//! Where a file says when it was recorded.

use std::path::Path;

use audio_files::WavNotes;
use decoding::Format;
use decoding::input::Input;

use super::moment::Time;
use crate::sniff;

/// Where the time of a recording comes from, the most trusted first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeSource {
    /// The GUANO metadata of a bat recorder.
    Guano,
    /// An AudioMoth's comment.
    AudioMoth,
    /// The header of a Broadcast WAV file.
    BroadcastWav,
    /// The first stamp in a table.
    Table,
    /// A date in the file's name.
    Name,
    /// When the file was last written, which copying may change.
    File,
}

impl std::fmt::Display for TimeSource {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Guano => "guano",
            Self::AudioMoth => "audiomoth",
            Self::BroadcastWav => "broadcast_wav",
            Self::Table => "table",
            Self::Name => "name",
            Self::File => "file",
        })
    }
}

/// When the recording at `path` starts, and what says so. It is `None` for what is no plain file.
pub fn recorded_at(path: impl AsRef<Path>) -> Option<(Time, TimeSource)> {
    let path = path.as_ref();
    let metadata = path.metadata().ok().filter(|file| file.is_file())?;
    let named = || Time::parse(&path.file_stem()?.to_string_lossy());
    within(path)
        .or_else(|| Some((named()?, TimeSource::Name)))
        .or_else(|| Some((metadata.modified().ok()?.into(), TimeSource::File)))
}

fn within(path: &Path) -> Option<(Time, TimeSource)> {
    let mut input = Input::open(path).ok()?;
    // An AudioMoth's comment comes first in its file, and survives a conversion to FLAC.
    let moth = Time::of_audiomoth(&String::from_utf8_lossy(input.head()))
        .map(|time| (time, TimeSource::AudioMoth));
    match sniff::format(&mut input).ok()? {
        Format::Wav => {
            let notes = WavNotes::read(&mut input).ok()?;
            let guano = notes
                .guano("Timestamp")
                .and_then(Time::parse)
                .map(|time| (time, TimeSource::Guano));
            // A recorder whose clock was never set writes the start of 1970.
            let origination = Time::parse(&notes.origination).filter(|time| time.unix() > 0.0);
            guano
                .or(moth)
                .or(origination.map(|time| (time, TimeSource::BroadcastWav)))
        }
        Format::Table => {
            let stamp = sensor_files::first_stamp(input)?;
            Some((
                stamp
                    .parse()
                    .map_or_else(|_| Time::parse(&stamp), since_1970)?,
                TimeSource::Table,
            ))
        }
        _ => moth,
    }
}

/// Loggers count seconds, or thousandths, millionths or billionths of them.
fn since_1970(count: f64) -> Option<Time> {
    let seconds = [1.0, 1e3, 1e6, 1e9].map(|unit| count / unit);
    seconds
        .into_iter()
        .find(|seconds| (9e8..4e9).contains(seconds))
        .map(Time::from_unix)
}
