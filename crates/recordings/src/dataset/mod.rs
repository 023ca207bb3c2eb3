mod conditions;
mod entry;
mod folder;
mod header;
mod label_studio;
mod locate;
mod manifest;
mod metadata;
mod names;
mod search;
mod several;
mod splits;
mod target;
mod tracks;
mod verdicts;

use std::path::Path;

use signals::settings::ROOT;

use crate::error::counted;
use crate::warning::Warnings;
use crate::{Error, ErrorKind, Result, Warning, WarningKind};
pub use entry::Entry;
use locate::Locator;
pub use search::{find_recordings, find_recordings_where};
pub use target::Target;
pub use verdicts::Verdict;

/// Recordings with their labels or annotations, groups and folds.
#[derive(Clone, Debug)]
pub struct DataSet {
    entries: Vec<Entry>,
    warnings: Warnings,
    verdicts: Vec<Verdict>,
    background: Vec<Entry>,
}

impl DataSet {
    /// A data set of entries made in code.
    ///
    /// ```
    /// use recordings::{Annotation, DataSet, Entry};
    ///
    /// let dawn = Entry::new("dawn.wav").with_annotations([Annotation::new(1.5, 2.0, "wren")?]);
    /// let night = Entry::new("night.wav").with_annotations([]);
    /// assert!(DataSet::new([dawn, night])?.is_annotated());
    /// # Ok::<(), recordings::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There are no entries, or only some have a label, a group, a fold or annotations.
    pub fn new(entries: impl IntoIterator<Item = Entry>) -> Result<Self> {
        let entries = Vec::from_iter(entries);
        if entries.is_empty() {
            let message = "a data set needs at least one recording";
            return Err(Error::new(ErrorKind::Empty, message));
        } else if let Some((entry, what)) = entry::first_incomplete(&entries) {
            let message = format!("has no {what}, though other recordings have one");
            return Err(Error::malformed(message).in_file(entry.path()));
        }
        let warnings = Warnings::about(Path::new(""));
        Ok(Self {
            entries,
            warnings,
            verdicts: Vec::new(),
            background: Vec::new(),
        })
    }

    /// Lists a folder or a manifest.
    ///
    /// A folder's labels come from its `metadata.csv`, from a label track beside each recording,
    /// from `normal` and `abnormal` in the paths, or from its subfolders. A flat folder has none.
    ///
    /// A manifest is a table `path[,label][,group][,fold][,onset,offset]` whose relative paths start
    /// at its own folder. No recording is opened, so one that is missing or unreadable is an error
    /// only in [`Entry::open`], and a caller can report them all at once.
    ///
    /// # Errors
    ///
    /// The path cannot be read, the manifest or a label track is malformed, or there are no
    /// recordings.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::load_path(path, None, false).map_err(|error| error.in_file(path))
    }

    /// Lists a manifest whose files lie anywhere under the folder `root`. It may name them with or
    /// without their folders and extensions, as those of ESC-50, UrbanSound8K and FSD50K do.
    ///
    /// # Errors
    ///
    /// As for [`load`](Self::load), or `root` holds no recordings, or a name fits two files.
    pub fn load_under(manifest: impl AsRef<Path>, root: impl AsRef<Path>) -> Result<Self> {
        let path = manifest.as_ref();
        Self::load_path(path, Some(root.as_ref()), false).map_err(|error| error.in_file(path))
    }

    /// As [`load`](Self::load), or [`load_under`](Self::load_under) with a `root`, for recordings that
    /// have [several labels](Target::Labels) each.
    ///
    /// A manifest repeats a recording's row for each, or lists them in one cell as `a,b`, `a;b`, `a|b`
    /// or `['a', 'b']`. An empty cell means that nothing is heard. Annotations lose their times.
    ///
    /// # Errors
    ///
    /// As for those, or the rows of one recording differ in their group or fold.
    pub fn load_multi_label(path: impl AsRef<Path>, root: Option<&Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::load_path(path, root, true)
            .and_then(|data| data.multi_label())
            .map_err(|error| error.in_file(path))
    }

    /// The same recordings, each once and with the list of all its labels.
    ///
    /// # Errors
    ///
    /// The entries of one recording differ in their group or fold.
    pub fn multi_label(&self) -> Result<Self> {
        Ok(Self {
            entries: several::join(&self.entries)?,
            ..self.clone()
        })
    }

    /// Adds what a reviewer said of some detections, for a model to learn too.
    #[must_use]
    pub fn with_verdicts(mut self, verdicts: impl IntoIterator<Item = Verdict>) -> Self {
        self.verdicts.extend(verdicts);
        self
    }

    /// Adds recordings in which nothing of interest happens, for a model to learn as background.
    #[must_use]
    pub fn with_background(mut self, recordings: impl IntoIterator<Item = Entry>) -> Self {
        self.background.extend(recordings);
        self
    }

    /// The verdicts that were added.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The recordings that were added as background.
    pub fn background(&self) -> &[Entry] {
        &self.background
    }

    fn load_path(path: &Path, root: Option<&Path>, are_several: bool) -> Result<Self> {
        let mut warnings = Warnings::about(path);
        let entries = match (path.metadata()?.is_dir(), root) {
            (true, None) => folder::entries(path, &mut warnings)?,
            (true, Some(_)) => {
                let message = format!("is a folder, and {ROOT} is for a manifest");
                return Err(Error::unsupported(message).naming(ROOT));
            }
            (false, _) => {
                let locator = root.map_or_else(|| Ok(Locator::beside(path)), Locator::under)?;
                let mut entries = manifest::entries(path, &locator, are_several, &mut warnings)?;
                if !entries.iter().any(says_what_is_heard) {
                    tracks::attach(&mut entries, &mut warnings)?;
                }
                entries
            }
        };
        if entries.is_empty() {
            return Err(Error::new(ErrorKind::Empty, "holds no recordings"));
        }
        Ok(Self {
            entries,
            warnings,
            verdicts: Vec::new(),
            background: Vec::new(),
        })
    }

    /// The entries that `keep` accepts, in their order and without the warnings.
    ///
    /// # Errors
    ///
    /// It accepts none.
    pub fn subset(&self, mut keep: impl FnMut(&Entry) -> bool) -> Result<Self> {
        Self::new(self.entries.iter().filter(|entry| keep(entry)).cloned())
    }

    /// The recordings, at least one: in a manifest's order, or sorted by path.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whether the entries have [`annotations`](Entry::annotations). Either all have or none has.
    pub fn is_annotated(&self) -> bool {
        self.entries[0].annotations.is_some()
    }

    /// What looked wrong, such as labels that differ only in case.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }
}

fn says_what_is_heard(entry: &Entry) -> bool {
    entry.target() != Target::None
}

/// Drops the entries that `keep` refuses, with a warning that says `which` they are.
fn keep_only(
    entries: &mut Vec<Entry>,
    keep: impl Fn(&Entry) -> bool,
    which: &str,
    warnings: &mut Warnings,
) {
    let dropped: Vec<Entry> = entries.extract_if(.., |entry| !keep(entry)).collect();
    if let Some(first) = dropped.first() {
        let (count, first) = (
            counted(dropped.len() as u64, "recording"),
            first.path.display(),
        );
        let message = format!("left out {count} {which}, such as {first}");
        warnings.add(WarningKind::Skipped, message);
    }
}
