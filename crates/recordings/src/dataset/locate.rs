//! Finds the file that a cell of a manifest names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use signals::settings::ROOT;

use unicode_normalization::UnicodeNormalization;

use super::search::Search;
use crate::error::quoted;
use crate::{Error, Result, text};

pub(super) struct Locator {
    folder: PathBuf,
    /// The files to search among, by their names with and without the extension.
    by_name: HashMap<String, Vec<PathBuf>>,
    /// Whether a bare name means the file in `folder`, even if a deeper one has that name too.
    prefers_folder: bool,
}

impl Locator {
    /// Paths start at the folder of `manifest`.
    pub fn beside(manifest: &Path) -> Self {
        Self::beside_or_among(manifest, &[])
    }

    /// As [`beside`](Self::beside), and what is not there is looked for among the `files` under it.
    pub fn beside_or_among(manifest: &Path, files: &[PathBuf]) -> Self {
        Self::new(manifest.parent().unwrap_or(Path::new("")), files, true)
    }

    /// Names fit files at any depth under `root`.
    pub fn under(root: &Path) -> Result<Self> {
        if root.is_file() {
            let message = format!("is a file, and {ROOT} takes a folder");
            return Err(Error::unsupported(message).naming(ROOT).in_file(root));
        }
        Ok(Self::new(root, &Search::of(root)?.files, false))
    }

    fn new(folder: &Path, files: &[PathBuf], prefers_folder: bool) -> Self {
        let mut by_name: HashMap<String, Vec<PathBuf>> = HashMap::new();
        for file in files.iter().filter(|file| file.starts_with(folder)) {
            let stem = file.extension().and(file.file_stem());
            for name in file.file_name().into_iter().chain(stem) {
                let name = text::tidy(&name.to_string_lossy());
                by_name.entry(name).or_default().push(file.clone());
            }
        }
        Self {
            folder: folder.to_owned(),
            by_name,
            prefers_folder,
        }
    }

    pub fn searches(&self) -> bool {
        !self.by_name.is_empty()
    }

    /// The file that `cell` names, or where it should have been.
    pub fn find(&self, cell: &str) -> Result<PathBuf> {
        let direct = self.join(cell);
        let portable = text::tidy(&cell.replace('\\', "/"));
        let (folders, name) = portable.rsplit_once('/').unwrap_or(("", &portable));
        let is_exact = self.prefers_folder || !folders.is_empty();
        if !self.searches() || is_exact && direct.is_file() {
            return Ok(direct);
        }
        let folders = folders.trim_start_matches("./").trim_start_matches('.');
        let in_folders = |file: &&PathBuf| {
            let parent = file.parent().unwrap_or(file).to_string_lossy();
            Path::new(&text::tidy(&parent)).ends_with(folders)
        };
        let mut fits = self
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .filter(in_folders);
        match (fits.next(), fits.next()) {
            (Some(first), Some(second)) => Err(Error::malformed(format!(
                "{} fits both {} and {}; write more of its path, or name a narrower folder with {ROOT}",
                quoted(cell),
                first.display(),
                second.display()
            )).naming(ROOT)),
            (only, _) => Ok(only.cloned().unwrap_or(direct)),
        }
    }

    /// The path in a cell, though it was written on a system with other separators or accents.
    fn join(&self, cell: &str) -> PathBuf {
        if cell.is_ascii() && !cell.contains('\\') {
            return self.folder.join(cell);
        }
        let portable = cell.replace('\\', "/");
        let spellings = [
            cell.to_owned(),
            portable.clone(),
            portable.nfc().collect(),
            portable.nfd().collect(),
        ];
        spellings
            .iter()
            .map(|spelling| self.folder.join(spelling))
            .find(|path| path.exists())
            .unwrap_or_else(|| self.folder.join(portable))
    }
}
