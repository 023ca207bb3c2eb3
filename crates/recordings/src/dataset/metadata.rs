//! A `metadata.csv` that labels the recordings of its folder, as on the Hugging Face Hub.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::header::Header;
use super::locate::Locator;
use super::search::folders;
use super::splits::{self, Split};
use super::{Entry, entry, keep_only, manifest};
use crate::warning::Warnings;
use crate::{Error, Result};

/// The entries that metadata lists for `root`, which holds `files`, or none if there is none.
pub(super) fn entries(
    root: &Path,
    files: &[PathBuf],
    warnings: &mut Warnings,
) -> Result<Option<Vec<Entry>>> {
    let mut entries = Vec::new();
    if let Some(path) = in_folder(root) {
        entries = read(&path, files, warnings)?;
    } else if let Some(path) = of_whole_set(root) {
        entries = read(&path, files, warnings)?;
        entries.retain(|entry| entry.path.starts_with(root));
    } else if splits::leading_levels(root, files) > 0 {
        let tops = files.iter().filter_map(|file| folders(root, file).next());
        for folder in BTreeSet::from_iter(tops).iter().map(|top| root.join(top)) {
            if let Some(path) = in_folder(&folder) {
                entries.append(&mut read(&path, files, warnings)?);
            }
        }
    }
    if entries.is_empty() {
        return Ok(None);
    } else if let Some((entry, what)) = entry::first_incomplete(&entries) {
        let message = format!("has no {what}, though another folder's metadata.csv gives one");
        return Err(Error::malformed(message).in_file(&entry.path));
    }
    let listed: HashSet<&Path> = entries.iter().map(Entry::path).collect();
    let is_listed = |entry: &Entry| listed.contains(entry.path());
    let mut found = files.iter().map(Entry::new).collect();
    let which = "that metadata.csv does not list";
    keep_only(&mut found, is_listed, which, warnings);
    Ok(Some(entries))
}

/// Metadata that labels nothing, such as a list of sites or of transcripts, is only a note.
fn in_folder(folder: &Path) -> Option<PathBuf> {
    let mut items = fs::read_dir(folder.join(".")).ok()?.flatten();
    let item = items.find(|item| item.file_name().eq_ignore_ascii_case("metadata.csv"))?;
    let path = folder.join(item.file_name());
    let labels = path.is_file() && Header::read(&path).is_ok_and(|(header, _)| header.labels());
    labels.then_some(path)
}

/// The metadata above a folder such as `train`.
fn of_whole_set(root: &Path) -> Option<PathBuf> {
    Split::named(root.file_name()?.to_str()?)?;
    in_folder(root.parent()?)
}

fn read(path: &Path, files: &[PathBuf], warnings: &mut Warnings) -> Result<Vec<Entry>> {
    let mut own = Warnings::about(path);
    let locator = Locator::beside_or_among(path, files);
    let entries = manifest::entries(path, &locator, false, &mut own);
    warnings.extend(own.as_slice());
    entries.map_err(|error| error.in_file(path))
}
