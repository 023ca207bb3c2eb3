//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempPath;

/// Written beside its destination, and moved there once complete. Creating one before long work
/// finds a bad path early.
pub struct OutputFile {
    pub writer: BufWriter<File>,
    draft: TempPath,
    path: PathBuf,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self> {
        ensure!(!path.is_dir(), "{}: it is a folder", cannot_write(path));
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        ensure!(
            folder.is_dir(),
            "{}: its folder does not exist",
            cannot_write(path)
        );
        // Opened by hand, because a temporary file's permissions would keep others from reading it.
        let draft = tempfile::Builder::new()
            .prefix(".earmark-")
            .make_in(folder, |draft| File::create_new(draft));
        let (file, draft) = draft.with_context(|| cannot_write(path))?.into_parts();
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 18, file),
            draft,
            path: path.to_owned(),
        })
    }

    pub fn keep(mut self) -> Result<()> {
        let moved = self
            .writer
            .flush()
            .and_then(|()| fs::rename(&self.draft, &self.path));
        moved.with_context(|| cannot_write(&self.path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// A slip of the hand must not replace a recording, or the store itself: a file that holds anything
/// gives way only if it `is_same_kind`. `kind` names that kind in the error.
pub fn ensure_replaceable(
    path: &Path,
    kind: &str,
    is_same_kind: impl FnOnce(&Path) -> bool,
) -> Result<()> {
    let is_taken = path.metadata().is_ok_and(|file| file.len() > 0);
    ensure!(
        !is_taken || is_same_kind(path),
        "{}: it exists and is not {kind}",
        cannot_write(path)
    );
    Ok(())
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
