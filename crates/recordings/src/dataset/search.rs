//! Finds the recordings in folders.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use super::tracks::Neighbours;
use crate::annotation::{Likeness, likeness};
use crate::endings::{RECORDINGS, TABLES, ends_in};
use crate::input::Input;
use crate::{Error, ErrorKind, Format, Result, sniff, text};

/// Files with these endings are never looked into.
const OTHERS: &[&str] = &[
    "md",
    "rst",
    "json",
    "yaml",
    "yml",
    "toml",
    "ini",
    "xml",
    "html",
    "py",
    "m",
    "png",
    "jpg",
    "jpeg",
    "pdf",
    "bak",
    "tmp",
    "part",
    "tdms_index",
];
const SYSTEM_FOLDERS: &[&str] = &[
    "__MACOSX",
    "__pycache__",
    "@eaDir",
    "$RECYCLE.BIN",
    "System Volume Information",
];
/// Text under these names is a note, whatever it holds.
const NOTES: &[&str] = &[
    "readme", "notes", "license", "licence", "metadata", "manifest", "labels",
];

fn is_hidden(name: &OsStr) -> bool {
    let bytes = name.as_encoded_bytes();
    bytes.starts_with(b".")
        || bytes.starts_with(b"~$")
        || bytes.ends_with(b"~")
        || SYSTEM_FOLDERS.iter().any(|folder| name == *folder)
}

fn is_recording(path: &Path) -> bool {
    let is_note = path
        .file_stem()
        .is_some_and(|stem| NOTES.iter().any(|name| stem.eq_ignore_ascii_case(name)));
    if ends_in(path, RECORDINGS) || ends_in(path, OTHERS) || is_note {
        return ends_in(path, RECORDINGS);
    }
    let is_table = ends_in(path, TABLES);
    let Ok(mut input) = Input::open(path) else {
        return is_table;
    };
    match sniff::format(&mut input) {
        Ok(Format::Table) if likeness(&input) == Likeness::Certain => false,
        Ok(Format::Table) => sensor_files::holds_signal(input, is_table)
            .unwrap_or_else(|error| is_table && error.kind() != ErrorKind::Empty),
        Ok(_) => true,
        Err(_) => is_table,
    }
}

/// Expands files and folders to a sorted list of recordings, each once.
///
/// Folders are searched to any depth, passing over hidden files, notes and label tracks. Links are
/// followed, and a folder that several lead to is searched once. A path that is not a folder is kept
/// as it is, even if it is missing, so that opening it reports the fault.
///
/// # Errors
///
/// A folder cannot be listed or holds no recordings.
pub fn find_recordings(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        let path = path.as_ref();
        if path.is_dir() {
            found.append(&mut Search::of(path)?.files);
        } else {
            found.push(path.to_owned());
        }
    }
    found.sort();
    found.dedup();
    Ok(found)
}

/// The recordings under `folder` that are `wanted`, sorted. There may be none. Only wanted files
/// are looked into, so a folder that is listed again and again costs little.
///
/// # Errors
///
/// A folder cannot be listed.
pub fn find_recordings_where(
    folder: impl AsRef<Path>,
    mut wanted: impl FnMut(&Path) -> bool,
) -> Result<Vec<PathBuf>> {
    Ok(Search::among(folder.as_ref(), &mut wanted)?.files)
}

#[derive(Default)]
pub(super) struct Search {
    pub files: Vec<PathBuf>,
    /// The folders directly in the root, but for links that loop.
    pub top_folders: Vec<PathBuf>,
    /// Links go to the back, so that a folder is met under its own name first.
    pending: VecDeque<PathBuf>,
    visited: HashSet<PathBuf>,
}

impl Search {
    pub fn of(root: &Path) -> Result<Self> {
        let search = Self::among(root, &mut |_| true)?;
        match search.files.is_empty() {
            true => Err(Error::new(ErrorKind::Empty, "holds no recordings").in_file(root)),
            false => Ok(search),
        }
    }

    fn among(root: &Path, wanted: &mut dyn FnMut(&Path) -> bool) -> Result<Self> {
        let mut search = Self::default();
        search.pending.push_back(root.to_owned());
        while let Some(folder) = search.pending.pop_front() {
            search
                .list(&folder, wanted)
                .map_err(|error| error.in_file(&folder))?;
            if folder == root {
                search.top_folders = search.pending.iter().cloned().collect();
            }
        }
        search.files.sort();
        search.top_folders.sort();
        Ok(search)
    }

    fn list(&mut self, folder: &Path, wanted: &mut dyn FnMut(&Path) -> bool) -> Result<()> {
        let real = folder.canonicalize()?;
        if !self.visited.insert(real.clone()) {
            return Ok(());
        }
        let mut items = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
        items.sort_by_cached_key(fs::DirEntry::file_name);
        let mut files = Vec::new();
        for item in items.iter().filter(|item| !is_hidden(&item.file_name())) {
            let (path, own_type) = (item.path(), item.file_type()?);
            let target_type = if own_type.is_symlink() {
                path.metadata().ok().map(|target| target.file_type())
            } else {
                Some(own_type)
            };
            if own_type.is_dir() {
                self.pending.push_front(path);
            } else if target_type.is_some_and(|target| target.is_dir()) {
                // A link upwards would bring in the neighbours of the folder that was asked for.
                if !real.starts_with(path.canonicalize()?) {
                    self.pending.push_back(path);
                }
            } else if target_type.is_none_or(|target| target.is_file())
                && wanted(&path)
                && is_recording(&path)
            {
                files.push(path);
            }
        }
        let neighbours = Neighbours::among(&files);
        let tracks: HashSet<_> = files
            .iter()
            .flat_map(|file| neighbours.tracks_of(file))
            .collect();
        self.files
            .extend(files.into_iter().filter(|file| !tracks.contains(file)));
        Ok(())
    }
}

/// The names of the folders between `root` and a file under it, outermost first.
pub(super) fn folders(root: &Path, file: &Path) -> std::vec::IntoIter<String> {
    let inner = file.strip_prefix(root).ok().and_then(Path::parent);
    let names = inner.into_iter().flatten();
    Vec::from_iter(names.map(|name| text::decode(name.as_encoded_bytes()).into_owned())).into_iter()
}
