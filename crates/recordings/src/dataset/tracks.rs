//! Gives recordings the annotations of the label tracks beside them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::names::Names;
use super::{Entry, keep_only};
use crate::annotation::{Likeness, likeness};
use crate::endings::ends_in;
use crate::error::counted;
use crate::input::Input;
use crate::warning::Warnings;
use crate::{Result, Track, Warning, WarningKind, text};

const ENDINGS: &[&str] = &["txt", "tsv", "csv"];
/// What may follow a recording's name in that of its track, after a dot, a dash or the like.
const SUFFIXES: &[&str] = &["labels", "label", "annotations", "events", "selections"];
/// What Raven and BirdNET put after a recording's name.
const MARKS: &[&str] = &[".table.", ".birdnet."];
/// Real tables overlap on most pages, and a thousand warnings would hide every other.
const MAX_WARNINGS: usize = 12;

/// The text files of one folder, by the name of the recording that each would belong to.
#[derive(Default)]
pub(super) struct Neighbours(HashMap<String, Vec<PathBuf>>);

impl Neighbours {
    pub fn among<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let mut neighbours = Self::default();
        for file in files.into_iter().filter(|file| ends_in(file, ENDINGS)) {
            let stem = text::folded(&file.file_stem().unwrap_or_default().to_string_lossy());
            let marked = MARKS
                .iter()
                .find_map(|mark| Some(&stem[..stem.rfind(mark)?]));
            let shortened = marked.or_else(|| {
                let (owner, suffix) = stem.rsplit_once(['.', '_', '-', ' '])?;
                SUFFIXES.contains(&suffix).then_some(owner)
            });
            for owner in shortened.into_iter().chain([stem.as_str()]) {
                let files = neighbours.0.entry(owner.to_owned()).or_default();
                files.push(file.clone());
            }
        }
        neighbours
    }

    fn in_folder(folder: &Path) -> Self {
        let items = fs::read_dir(folder.join("."))
            .into_iter()
            .flatten()
            .flatten();
        let mut files = Vec::from_iter(items.map(|item| folder.join(item.file_name())));
        files.sort();
        Self::among(&files)
    }

    /// The label tracks that are named after `recording`.
    pub fn tracks_of(&self, recording: &Path) -> Vec<&PathBuf> {
        let mut names = vec![recording.file_stem(), recording.file_name()];
        names.dedup();
        let named = names.into_iter().flatten();
        let named = named.filter_map(|name| self.0.get(&text::folded(&name.to_string_lossy())));
        let is_track = |file: &&PathBuf| {
            *file != recording
                && file.is_file()
                && Input::open(file).is_ok_and(|input| likeness(&input) > Likeness::Unlike)
        };
        named.flatten().filter(is_track).collect()
    }
}

/// Annotates the entries if their tracks are meant for that, and tells whether they are.
///
/// Entries that have labels keep them unless most have a track.
pub(super) fn attach(entries: &mut Vec<Entry>, warnings: &mut Warnings) -> Result<bool> {
    let found = find(entries);
    let tracked = found.iter().filter(|paths| !paths.is_empty()).count();
    let labelled = entries.iter().any(|entry| entry.label.is_some());
    let Some(example) = found.iter().flatten().next() else {
        return Ok(false);
    };
    if labelled && tracked * 2 <= entries.len() {
        let (count, example) = (entries.len(), example.display());
        warnings.add(WarningKind::Skipped, format!("label tracks such as {example} are not used, since only {tracked} of {count} recordings have one; the labels are the folders' names"));
        return Ok(false);
    }
    let mut remarks = Vec::new();
    let tracks = found.iter().map(|paths| read(paths, &mut remarks));
    let tracks = tracks.collect::<Result<Vec<_>>>()?;
    let has_events = tracks.iter().flatten().any(|t| !t.annotations().is_empty());
    if !has_events && (labelled || tracked < entries.len()) {
        return Ok(false);
    }
    let mut labels = Names::default();
    for (entry, track) in entries.iter_mut().zip(tracks) {
        (entry.label, entry.annotations) = (None, track.map(|track| track.annotations().to_vec()));
        for annotation in entry.annotations.iter().flatten() {
            labels.add(annotation.label(), None);
        }
    }
    warnings.extend(&remarks[..remarks.len().min(MAX_WARNINGS)]);
    if let Some(next) = remarks.get(MAX_WARNINGS) {
        let count = counted((remarks.len() - MAX_WARNINGS) as u64, "more warning");
        warnings.add(next.kind(), format!("{count} about label tracks not shown"));
    }
    let which = "with no label track (an empty track says that nothing happens)";
    keep_only(
        entries,
        |entry| entry.annotations.is_some(),
        which,
        warnings,
    );
    labels.report("labels", warnings);
    Ok(true)
}

/// The tracks beside each entry. A folder is listed once.
fn find(entries: &[Entry]) -> Vec<Vec<PathBuf>> {
    let mut folders = HashMap::new();
    let tracks = entries.iter().map(|entry| {
        let folder = entry.path.parent().unwrap_or(Path::new(""));
        let neighbours = folders
            .entry(folder)
            .or_insert_with(|| Neighbours::in_folder(folder));
        neighbours
            .tracks_of(&entry.path)
            .into_iter()
            .cloned()
            .collect()
    });
    tracks.collect()
}

/// The fullest of one recording's tracks. They are not joined, since most are versions of one.
fn read(paths: &[PathBuf], remarks: &mut Vec<Warning>) -> Result<Option<Track>> {
    let tracks = paths.iter().map(|path| Ok((path, Track::read(path)?)));
    let mut tracks = tracks.collect::<Result<Vec<_>>>()?;
    tracks.sort_by_key(|(_, track)| std::cmp::Reverse(track.annotations().len()));
    let mut tracks = tracks.into_iter();
    let Some((chosen, track)) = tracks.next() else {
        return Ok(None);
    };
    for (path, _) in tracks {
        let (mut about, chosen) = (Warnings::about(path), chosen.display());
        let message = format!("is not used, since its recording also has the track {chosen}");
        about.add(WarningKind::Skipped, message);
        remarks.extend_from_slice(about.as_slice());
    }
    remarks.extend_from_slice(track.warnings());
    Ok(Some(track))
}
