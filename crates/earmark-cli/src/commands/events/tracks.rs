//! A label track or a selection table for each recording, and the names that they get.

use std::collections::HashSet;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pipeline::Event;
use recordings::{Annotation, TrackWriter};

use super::format::Format;
use crate::failure::BadUsage;
use crate::output_file::{Destination, OutputFile, cannot_write};

pub struct Tracks {
    format: Format,
    /// The file for each recording; none if the one track goes to standard output.
    files: Vec<PathBuf>,
    is_folder: bool,
}

impl Tracks {
    /// Fails before any work if a track would replace a file. A found track cannot be told from one
    /// that somebody has made or corrected, and even an empty one says something.
    pub fn plan(
        format: Format,
        recordings: &[PathBuf],
        output: Option<&Path>,
        is_single: bool,
    ) -> Result<Self> {
        let is_folder = output.is_some_and(|path| {
            !is_single || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        });
        let files = match output {
            Some(folder) if is_folder => {
                ensure!(
                    folder.is_dir() || !folder.exists(),
                    "{}: several recordings need a folder, and it is a file",
                    cannot_write(folder)
                );
                let ending = match format {
                    Format::Raven => ".Table.1.selections.txt",
                    _ => ".txt",
                };
                let names = names(recordings, ending).into_iter();
                names.map(|name| folder.join(name)).collect()
            }
            Some(file) => vec![file.to_owned()],
            None if recordings.len() > 1 => {
                let count = recordings.len();
                return Err(BadUsage(format!(
                    "a track holds one recording and there are {count}; give -o FOLDER"
                ))
                .into());
            }
            None => Vec::new(),
        };
        for file in &files {
            ensure!(
                !matches!(Destination::of(file)?, Destination::File(target) if target.exists()),
                "{}: it exists, and may hold your own annotations; remove it or choose another -o",
                cannot_write(file)
            );
        }
        Ok(Self {
            format,
            files,
            is_folder,
        })
    }

    /// Starts the track of the recording with this index.
    pub fn start(&self, index: usize, reader: &recordings::Reader) -> Result<Track> {
        let output = match self.files.get(index) {
            Some(path) => {
                if let Some(folder) = path.parent().filter(|_| self.is_folder) {
                    std::fs::create_dir_all(folder).with_context(|| cannot_write(path))?;
                }
                Output(Some(OutputFile::create(path)?))
            }
            None => Output(None),
        };
        Ok(Track {
            path: self.files.get(index).cloned(),
            writer: match self.format {
                Format::Raven => TrackWriter::raven(output, reader.rate())?.on_channel(
                    reader
                        .chosen()
                        .first()
                        .map_or(0, recordings::Channel::index),
                ),
                _ => TrackWriter::audacity(output),
            },
        })
    }
}

pub struct Track {
    path: Option<PathBuf>,
    writer: TrackWriter<Output>,
}

impl Track {
    pub fn write(&mut self, event: &Event) -> Result<()> {
        let probability = event.answer.classification().map(|class| class.probability);
        let score = probability.or(event.answer.detection().map(|detection| detection.score));
        let [low, high] = event.frequencies.unwrap_or_default();
        let annotation =
            Annotation::new(event.start, event.end, event.label())?.with_frequencies(low, high);
        let written = self.writer.write(&annotation, score);
        match &self.path {
            Some(path) => written.with_context(|| cannot_write(path)),
            None => Ok(written?),
        }
    }

    pub fn keep(self) -> Result<()> {
        self.writer.into_inner().0.map_or(Ok(()), OutputFile::keep)
    }
}

/// A file, or else standard output.
struct Output(Option<OutputFile>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Some(file) => file.writer.write(bytes),
            None => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.0 {
            Some(file) => file.writer.flush(),
            None => io::stdout().flush(),
        }
    }
}

/// A different name for each recording, in the folders that it has below the one they all share.
/// Letter case does not count, since it does not on every disk.
fn names(recordings: &[PathBuf], ending: &str) -> Vec<PathBuf> {
    let places: Vec<Vec<OsString>> = recordings.iter().map(|path| folders_of(path)).collect();
    let shared = places.iter().map(|place| {
        let pairs = place.iter().zip(&places[0]);
        pairs.take_while(|(own, first)| own == first).count()
    });
    let shared = shared.min().unwrap_or_default();
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    let whole: Vec<PathBuf> = (recordings.iter().zip(&places))
        .map(|(path, place)| {
            PathBuf::from_iter(&place[shared..]).join(path.file_name().unwrap_or_default())
        })
        .collect();
    let (mut stems, mut common) = (HashSet::new(), HashSet::new());
    for stem in whole.iter().map(|path| folded(&path.with_extension(""))) {
        common.extend(stems.replace(stem));
    }
    let mut taken = HashSet::new();
    let name = |path: &PathBuf| {
        let stem = path.with_extension("");
        let base = if common.contains(&folded(&stem)) {
            path
        } else {
            &stem
        };
        let numbered = |number: usize| {
            let mut name = base.clone().into_os_string();
            if number > 1 {
                name.push(format!("-{number}"));
            }
            name.push(ending);
            PathBuf::from(name)
        };
        let free = (1..).map(numbered).find(|name| taken.insert(folded(name)));
        free.unwrap_or_default()
    };
    whole.iter().map(name).collect()
}

/// From the root down, and with no `..` that could lead out of the output folder.
fn folders_of(recording: &Path) -> Vec<OsString> {
    let whole = std::path::absolute(recording).unwrap_or_else(|_| recording.into());
    let mut folders = Vec::new();
    for part in whole.parent().unwrap_or(&whole).components() {
        match part {
            Component::Normal(name) => folders.push(name.to_owned()),
            Component::ParentDir => drop(folders.pop()),
            _ => {}
        }
    }
    folders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_recordings_share_a_name() {
        let cases = [
            ("/d/one/a.wav", "one/a.txt"),
            ("/d/two/a.wav", "two/a.wav.txt"),
            ("/d/two/a.flac", "two/a.flac.txt"),
            ("/d/two/A.WAV", "two/A.WAV-2.txt"),
            ("/d/two/a.flac.ogg", "two/a.flac-2.txt"),
            ("/d/two/../take.1.wav", "take.1.txt"),
        ];
        let recordings = cases.map(|(recording, _)| PathBuf::from(recording));
        assert_eq!(
            names(&recordings, ".txt"),
            cases.map(|(_, name)| PathBuf::from(name))
        );
    }
}
