//! Writing the pages that `--report` asks for.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pipeline::Evaluation;
use reports::html;

use crate::arguments::{Data, Shared};
use crate::console::{printable, say};
use crate::output_file::{OutputFile, cannot_write, ensure_replaceable};
use crate::registry::Stored;

/// Claims the page's file before the work starts. Only an earlier page may be replaced.
pub fn prepare(path: &Path) -> Result<OutputFile> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ensure_replaceable(path, "an HTML page", |_| {
        extension == "html" || extension == "htm"
    })?;
    OutputFile::create(path)
}

/// Writes the page of an evaluation, and gives its path.
pub fn write(
    file: OutputFile,
    stored: &Stored,
    evaluation: &Evaluation,
    data: &Data,
) -> Result<PathBuf> {
    let name = stored.record.reference().to_string();
    let page = html::evaluation(
        &name,
        &stored.model,
        &stored.history()?,
        evaluation,
        &data.into(),
    )?;
    save(file, &page)
}

/// Writes any page, and gives its path.
pub fn save(mut file: OutputFile, page: &str) -> Result<PathBuf> {
    let path = file.path().to_owned();
    let written = file.writer.write_all(page.as_bytes());
    written.with_context(|| cannot_write(&path))?;
    file.keep()?;
    Ok(path)
}

pub fn announce(written: Option<PathBuf>, shared: &Shared) -> Result<()> {
    if let Some(path) = written.filter(|_| !shared.json) {
        say!("report: {}", printable(&path.to_string_lossy()))?;
    }
    Ok(())
}
