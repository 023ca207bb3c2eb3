//! Saving each detection as a sound file.

use std::fs;
use std::path::{Path, PathBuf};

use pipeline::{Event, Reader};

use crate::error::{Error, Result};
use crate::snippets::each_snippet;

/// A name keeps so many characters of a label or a recording's name.
const LONGEST_NAME: usize = 60;

/// Writes each of the `events` in what is left of `reader` as `folder/LABEL/RECORDING_START.wav`, so
/// that the folder can be trained on. Several channels are averaged. No file is replaced: one of
/// the same name gets a number.
///
/// # Errors
/// If the recording cannot be read, or a file cannot be written.
pub fn save_clips(reader: &mut Reader, events: &[Event], folder: &Path) -> Result<Vec<PathBuf>> {
    let (width, rate) = (reader.width(), reader.rate().round().max(1.0) as u32);
    let recording = plain_name(
        &reader
            .path()
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy(),
    );
    let (spans, mut paths) = (
        Vec::from_iter(events.iter().map(|event| event.start..event.end)),
        vec![PathBuf::new(); events.len()],
    );
    let write = |index: usize, frames: &[f32]| {
        let own = folder.join(plain_name(events[index].label()));
        let failed = |cause| anyhow::anyhow!("cannot write in {}: {cause}", own.display());
        fs::create_dir_all(&own).map_err(failed)?;
        for number in 1.. {
            let again = if number > 1 {
                format!("-{number}")
            } else {
                String::new()
            };
            paths[index] = own.join(format!(
                "{recording}_{:.3}s{again}.wav",
                events[index].start
            ));
            match fs::File::create_new(&paths[index]) {
                Err(cause) if cause.kind() == std::io::ErrorKind::AlreadyExists => {}
                claimed => {
                    claimed.map_err(failed)?;
                    break;
                }
            }
        }
        let samples = Vec::from_iter(
            frames
                .chunks(width)
                .map(|frame| frame.iter().sum::<f32>() / width as f32),
        );
        anyhow::Ok(recordings::write_wav(&paths[index], &samples, rate)?)
    };
    each_snippet(reader, &spans, write).map_err(Error::of)?;
    Ok(paths)
}

/// Text as one part of a path, which is not hidden and cannot lead out of its folder.
fn plain_name(text: &str) -> String {
    let plain = |c: char| {
        if c.is_alphanumeric() || " -_.()+".contains(c) {
            c
        } else {
            '_'
        }
    };
    let name = String::from_iter(text.chars().take(LONGEST_NAME).map(plain));
    match name.trim_matches(['.', ' ']) {
        "" => "_".into(),
        name => name.into(),
    }
}
