//! Works out what the layout of a folder says about its recordings.

use std::collections::HashSet;
use std::path::Path;

use super::names::Names;
use super::search::{Search, folders};
use super::{Entry, conditions, keep_only, metadata, splits, tracks};
use crate::error::quoted;
use crate::warning::Warnings;
use crate::{Result, WarningKind};

pub(super) fn entries(root: &Path, warnings: &mut Warnings) -> Result<Vec<Entry>> {
    let search = Search::of(root)?;
    let mut entries = match metadata::entries(root, &search.files, warnings)? {
        Some(listed) => listed,
        None => labelled_by_layout(root, &search, warnings)?,
    };
    splits::assign_folds(root, &mut entries, warnings);
    Ok(entries)
}

fn labelled_by_layout(root: &Path, search: &Search, warnings: &mut Warnings) -> Result<Vec<Entry>> {
    let depth = splits::leading_levels(root, &search.files);
    let mut labels = Names::default();
    let mut entries: Vec<Entry> = search.files.iter().map(Entry::new).collect();
    for entry in &mut entries {
        let folder = folders(root, &entry.path).nth(depth);
        entry.label = folder.map(|name| labels.add(&name, None));
    }
    let outranked = tracks::attach(&mut entries, warnings)?
        || conditions::relabel(root, &mut entries, warnings);
    if outranked || entries.iter().all(|entry| entry.label.is_none()) {
        return Ok(entries);
    }
    let has_label = |entry: &Entry| entry.label.is_some();
    keep_only(&mut entries, has_label, "in no label's folder", warnings);
    if depth == 0 {
        report_empty_folders(root, search, warnings);
    }
    splits::report_labels(&entries, warnings);
    labels.report("labels", warnings);
    Ok(entries)
}

fn report_empty_folders(root: &Path, search: &Search, warnings: &mut Warnings) {
    let inner = search.files.iter().flat_map(|file| file.strip_prefix(root));
    let used: HashSet<_> = inner.filter_map(|path| path.iter().next()).collect();
    let names = search.top_folders.iter().filter_map(|top| top.file_name());
    for name in names.filter(|name| !used.contains(name)) {
        let name = quoted(&name.to_string_lossy());
        let message =
            format!("the folder {name} holds no recordings of its own, so it is no label");
        warnings.add(WarningKind::Skipped, message);
    }
}
