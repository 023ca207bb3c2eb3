use std::fs;
use std::path::{Path, PathBuf};

use super::Entry;
use crate::warning::Warnings;
use crate::{Error, ErrorKind, Result, WarningKind};

const EXTENSIONS: &[&str] = &["wav", "flac", "ogg", "mp3"];

/// Expands files and folders to a sorted list of recordings, each once.
///
/// Folders are searched to any depth, passing over hidden files and notes. A path that is not a
/// folder is kept as it is, even if it is missing, so that opening it reports the fault.
///
/// # Errors
///
/// A folder cannot be listed or holds no recordings.
pub fn find_recordings(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let path = path.as_ref();
        let before = found.len();
        if path.is_dir() {
            walk(path, &mut Vec::new(), &mut found)?;
        } else {
            found.push(path.to_owned());
        }
        if found.len() == before {
            return Err(Error::new(ErrorKind::Empty, "holds no recordings").in_file(path));
        }
    }
    found.sort();
    found.dedup();
    Ok(found)
}

fn walk(folder: &Path, above: &mut Vec<PathBuf>, found: &mut Vec<PathBuf>) -> Result<()> {
    let real = folder.canonicalize()?;
    if above.contains(&real) {
        return Ok(());
    }
    above.push(real);
    for item in fs::read_dir(folder)? {
        let item = item?;
        let path = item.path();
        if item.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if path.is_dir() {
            walk(&path, above, found)?;
        } else if path
            .extension()
            .is_some_and(|e| EXTENSIONS.iter().any(|known| e.eq_ignore_ascii_case(known)))
        {
            found.push(path);
        }
    }
    above.pop();
    Ok(())
}

pub(super) fn entries(root: &Path, warnings: &mut Warnings) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for path in find_recordings([root])? {
        let top = path
            .strip_prefix(root)
            .ok()
            .and_then(|inner| inner.parent()?.iter().next());
        let label = top.map(|name| name.to_string_lossy().into_owned());
        entries.push(Entry {
            path,
            label,
            group: None,
            fold: None,
            listed_at: None,
        });
    }
    let loose = entries.iter().filter(|entry| entry.label.is_none()).count();
    if loose > 0 && loose < entries.len() {
        warnings.add(
            WarningKind::Skipped,
            format!("{loose} files are in no label's folder"),
        );
        entries.retain(|entry| entry.label.is_some());
    }
    Ok(entries)
}
