//! Gives recordings the annotations of the label tracks beside them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use super::names::Names;
use super::{Entry, keep_only};
use crate::annotation::{Habits, Likeness, Table, likeness};
use crate::endings::ends_in;
use crate::error::{counted, quoted};
use crate::input::Input;
use crate::warning::Warnings;
use crate::{Annotation, Result, Warning, WarningKind, text};

const ENDINGS: &[&str] = &["txt", "tsv", "csv", "textgrid"];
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
        let named = self.named_after(recording).into_iter();
        named
            .filter(|file| likeness_at(file) > Likeness::Unlike)
            .collect()
    }

    fn named_after(&self, recording: &Path) -> Vec<&PathBuf> {
        let mut names = vec![recording.file_stem(), recording.file_name()];
        names.dedup();
        let named = names.into_iter().flatten();
        let named = named.filter_map(|name| self.0.get(&text::folded(&name.to_string_lossy())));
        named.flatten().filter(|file| *file != recording).collect()
    }
}

fn likeness_at(file: &Path) -> Likeness {
    let input = file.is_file().then(|| Input::open(file).ok()).flatten();
    input.map_or(Likeness::Unlike, |input| likeness(&input))
}

/// Annotates the entries if their tracks are meant for that, and tells whether they are.
///
/// Entries that have labels keep them unless most have a track.
pub(super) fn attach(entries: &mut Vec<Entry>, warnings: &mut Warnings) -> Result<bool> {
    let labelled = entries.iter().any(|entry| entry.label.is_some());
    let (owners, not_understood) = find(entries, labelled);
    if let Some(file) = not_understood.filter(|_| !labelled) {
        let file = file.display();
        warnings.add(WarningKind::Skipped, format!("{file} is named after a recording, and is not understood as a label track; write a start, an end and a label on each line"));
    }
    let Some(example) = owners.keys().next() else {
        return Ok(false);
    };
    let tracked = BTreeSet::from_iter(owners.values().flatten()).len();
    if labelled && tracked * 2 <= entries.len() {
        let (count, example) = (entries.len(), example.display());
        warnings.add(WarningKind::Skipped, format!("label tracks such as {example} are not used, since only {tracked} of {count} recordings have one; the labels are the folders' names"));
        return Ok(false);
    }
    let mut remarks = Vec::new();
    let tracks = read(&owners, entries, &mut remarks)?;
    let has_events = tracks.iter().flatten().any(|events| !events.is_empty());
    if !has_events && (labelled || tracks.iter().any(Option::is_none)) {
        return Ok(false);
    }
    let mut labels = Names::default();
    for (entry, track) in entries.iter_mut().zip(tracks) {
        (entry.label, entry.annotations) = (None, track);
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

/// Each track, with the entries that it is named after.
type Owners = BTreeMap<PathBuf, Vec<usize>>;

/// The tracks beside the entries, and a file that is named as one is and is none. A folder is listed once.
fn find(entries: &[Entry], are_labelled: bool) -> (Owners, Option<PathBuf>) {
    let (mut folders, mut owners, mut not_understood) = (HashMap::new(), Owners::new(), None);
    let mut seen = BTreeSet::from_iter(entries.iter().map(|entry| entry.path.clone()));
    for (index, entry) in entries.iter().enumerate() {
        let folder = entry.path.parent().unwrap_or(Path::new(""));
        let neighbours = folders
            .entry(folder)
            .or_insert_with(|| Neighbours::in_folder(folder));
        for file in neighbours.named_after(&entry.path) {
            if likeness_at(file) > Likeness::Unlike {
                owners.entry(file.clone()).or_default().push(index);
            } else if !seen.contains(file) {
                not_understood.get_or_insert_with(|| file.clone());
            }
            seen.insert(file.clone());
        }
    }
    // A selection table of several recordings is named after none.
    let others = folders
        .values()
        .flat_map(|folder| folder.0.values())
        .flatten();
    let is_shared = |file: &&PathBuf| {
        !are_labelled
            && !seen.contains(*file)
            && likeness_at(file) == Likeness::Certain
            && Table::read(file).is_ok_and(|table| table.is_selections_of_named_files())
    };
    owners.extend(
        others
            .filter(is_shared)
            .map(|file| (file.clone(), Vec::new())),
    );
    (owners, not_understood)
}

/// A recording's name without its folders and ending, which may have changed since a table named it.
fn bare_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    text::folded(name.rsplit_once('.').map_or(name, |(stem, _)| stem))
}

/// For each entry, the fullest of its tracks. They are not joined, since most are versions of one.
fn read(
    owners: &Owners,
    entries: &[Entry],
    remarks: &mut Vec<Warning>,
) -> Result<Vec<Option<Vec<Annotation>>>> {
    let tables = owners
        .keys()
        .map(|path| Table::read(path).map_err(|error| error.in_file(path)));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let habits = Habits::of(&tables);
    let mut by_name = HashMap::<_, Vec<usize>>::new();
    for (index, entry) in entries.iter().enumerate() {
        let key = (
            entry.path.parent(),
            bare_name(&entry.path.to_string_lossy()),
        );
        by_name.entry(key).or_default().push(index);
    }
    let mut offers = vec![Vec::<(&Path, Vec<Annotation>)>::new(); entries.len()];
    let mut doubts = BTreeMap::new();
    for (mut table, (path, owners)) in tables.into_iter().zip(owners) {
        let by_file = table
            .annotations(&habits)
            .map_err(|error| error.in_file(path))?;
        let (is_of_one, mut unserved) = (by_file.len() == 1, owners.clone());
        for (file, events) in by_file {
            let named = by_name.get(&(path.parent(), bare_name(&file)));
            let takers = match named.filter(|_| !file.is_empty()) {
                Some(named) => named,
                // The recording may have been renamed, together with its track.
                None if is_of_one
                    && !owners.is_empty()
                    && !path.with_file_name(&file).is_file() =>
                {
                    owners
                }
                None if file.is_empty() => owners,
                None => {
                    let message = format!(
                        "its rows for {} are not used, since no such recording is beside it",
                        quoted(&file)
                    );
                    table.warnings.add(WarningKind::Skipped, message);
                    continue;
                }
            };
            unserved.retain(|owner| !takers.contains(owner));
            takers
                .iter()
                .for_each(|&taker| offers[taker].push((path, events.clone())));
        }
        unserved
            .iter()
            .for_each(|&owner| offers[owner].push((path, Vec::new())));
        doubts.insert(path.as_path(), table.warnings);
    }
    let fullest = |mut offers: Vec<(&Path, Vec<Annotation>)>| {
        offers.sort_by_key(|(_, events)| std::cmp::Reverse(events.len()));
        let mut offers = offers.into_iter();
        let (chosen, events) = offers.next()?;
        for (path, _) in offers {
            let (mut about, chosen) = (Warnings::about(path), chosen.display());
            let message = format!("is not used, since its recording also has the track {chosen}");
            about.add(WarningKind::Skipped, message);
            remarks.extend_from_slice(about.as_slice());
        }
        if let Some(doubts) = doubts.remove(chosen) {
            remarks.extend_from_slice(doubts.as_slice());
        }
        Some(events)
    };
    Ok(offers.into_iter().map(fullest).collect())
}
