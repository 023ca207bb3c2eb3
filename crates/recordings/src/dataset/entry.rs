use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use signals::settings::ROOT;

use super::target::{Detail, Target, number_in};
use crate::{Annotation, Error, ErrorKind, ReadOptions, Reader, Result, Samples, annotation};

/// One recording of a [`DataSet`](crate::DataSet).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub(super) path: PathBuf,
    pub(super) label: Option<String>,
    pub(super) group: Option<String>,
    pub(super) fold: Option<String>,
    pub(super) annotations: Option<Vec<Annotation>>,
    pub(super) detail: Detail,
    /// The bits of the speed, so that entries stay `Eq`.
    pub(super) rpm: Option<u64>,
    pub(super) listing: Option<Listing>,
    pub(super) content: Content,
}

/// Where a recording's samples come from.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Content {
    File,
    Bytes(Arc<Vec<u8>>),
    Samples(Samples),
}

impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File => f.write_str("File"),
            Self::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
            Self::Samples(samples) => samples.fmt(f),
        }
    }
}

/// The row of a manifest that names a recording.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Listing {
    pub manifest: Arc<Path>,
    pub line: u64,
    /// Whether the name was looked for under a root folder.
    pub searched: bool,
}

impl Entry {
    /// A recording with no label, group, fold or annotations.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            label: None,
            group: None,
            fold: None,
            annotations: None,
            detail: Detail::None,
            rpm: None,
            listing: None,
            content: Content::File,
        }
    }

    /// A recording in memory, which clones share. Messages call it `name`.
    ///
    /// ```
    /// use recordings::{DataSet, Entry, ReadOptions, Samples, Signal};
    ///
    /// let hum = Samples::new([0.5, -0.5, 0.5], Signal::new(8000.0, 1))?;
    /// let data = DataSet::new([Entry::from_samples("clip 0", hum).with_label("hum")])?;
    /// assert_eq!(data.entries()[0].open(&ReadOptions::new())?.frames(), Some(3));
    /// # Ok::<(), recordings::Error>(())
    /// ```
    pub fn from_samples(name: impl Into<PathBuf>, samples: Samples) -> Self {
        Self {
            content: Content::Samples(samples),
            ..Self::new(name)
        }
    }

    /// The bytes of a file in memory, which clones share. Messages call them `name`.
    pub fn from_bytes(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            content: Content::Bytes(Arc::new(bytes.into())),
            ..Self::new(name)
        }
    }

    /// Gives the whole recording one class, in place of any annotations.
    #[must_use]
    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        (self.label, self.annotations) = (Some(label.into()), None);
        self.detail = Detail::None;
        self
    }

    /// Gives the recording a quantity, in place of any other [target](Self::target). Its text is
    /// the [`label`](Self::label).
    #[must_use]
    pub fn with_number(self, number: f64) -> Self {
        Self {
            detail: Detail::Number,
            ..self.with_label(number.to_string())
        }
    }

    /// Lists every class that is heard in the recording, in place of any other [target](Self::target).
    #[must_use]
    pub fn with_labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let labels = std::collections::BTreeSet::from_iter(labels.into_iter().map(Into::into));
        (self.label, self.annotations) = (None, None);
        self.detail = Detail::Labels(Vec::from_iter(labels));
        self
    }

    /// Sets the [`group`](Self::group).
    #[must_use]
    pub fn with_group(mut self, group: impl Into<String>) -> Self {
        self.group = Some(group.into());
        self
    }

    /// Sets the speed of the shaft. What is no number above 0 is no speed.
    #[must_use]
    pub fn with_rpm(mut self, rpm: f64) -> Self {
        self.rpm = (rpm.is_finite() && rpm > 0.0).then_some(rpm.to_bits());
        self
    }

    /// The speed of the shaft in turns a minute, from a manifest's `rpm` column.
    pub fn rpm(&self) -> Option<f64> {
        self.rpm.map(f64::from_bits)
    }

    /// Sets the [`fold`](Self::fold).
    #[must_use]
    pub fn with_fold(mut self, fold: impl Into<String>) -> Self {
        self.fold = Some(fold.into());
        self
    }

    /// Says what happens when, in place of any label. With none, all of it is background.
    #[must_use]
    pub fn with_annotations(mut self, annotations: impl IntoIterator<Item = Annotation>) -> Self {
        let mut annotations = Vec::from_iter(annotations);
        annotation::sort(&mut annotations);
        (self.label, self.annotations) = (None, Some(annotations));
        self.detail = Detail::None;
        self
    }

    /// Where the recording is, or its name if it is in memory. It may not exist.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is held in memory, so that only [`open`](Self::open) can read it.
    pub fn is_in_memory(&self) -> bool {
        !matches!(self.content, Content::File)
    }

    /// What a model can learn from it.
    pub fn target(&self) -> Target<'_> {
        match (&self.detail, &self.annotations, &self.label) {
            (Detail::Labels(labels), ..) => Target::Labels(labels),
            (_, Some(events), _) => Target::Events(events),
            (Detail::Number, _, Some(text)) => {
                text.parse().map_or(Target::Label(text), Target::Number)
            }
            (_, _, Some(label)) => Target::Label(label),
            _ => Target::None,
        }
    }

    /// Its label as a number, if it is a finite one. A decimal comma counts as a point.
    pub fn number(&self) -> Option<f64> {
        number_in(self.label()?)
    }

    /// Its class. Either every entry of a data set has one or none has. An annotated one has none.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The speaker, machine or site that it shares with others. Every entry has one or none has.
    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    /// Its cross-validation fold. Every entry has one or none has.
    pub fn fold(&self) -> Option<&str> {
        self.fold.as_deref()
    }

    /// Its events in order of their start, if the data set is annotated. They may overlap, and an
    /// empty list means that nothing happens.
    pub fn annotations(&self) -> Option<&[Annotation]> {
        self.annotations.as_deref()
    }

    /// Its first line in the manifest, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.listing.as_ref().map(|listing| listing.line)
    }

    /// Checks the annotations against the length of the recording, once that is known.
    ///
    /// # Errors
    ///
    /// An event starts at or after the end, or ends more than 0.05 s after it. The error names the
    /// track or manifest and the line.
    pub fn check_annotations(&self, seconds: f64) -> Result<()> {
        let mut annotations = self.annotations.iter().flatten();
        annotations.try_for_each(|annotation| annotation.check_within(&self.path, seconds))
    }

    /// Opens the recording.
    ///
    /// # Errors
    ///
    /// As for [`Reader::open`]. A missing file is named with its line in the manifest.
    pub fn open(&self, options: &ReadOptions) -> Result<Reader> {
        match &self.content {
            Content::File => self.open_file(options),
            Content::Bytes(bytes) => Reader::from_shared(&self.path, Arc::clone(bytes), options),
            Content::Samples(samples) => Reader::from_samples(&self.path, samples, options),
        }
    }

    fn open_file(&self, options: &ReadOptions) -> Result<Reader> {
        Reader::open(&self.path, options).map_err(|error| match &self.listing {
            Some(listing) if error.kind() == ErrorKind::NotFound => {
                let remedy = match listing.searched {
                    true => String::new(),
                    false => format!("; if it is in another folder, name that with {ROOT}"),
                };
                let (line, manifest) = (listing.line, listing.manifest.display());
                let message = format!("no such file, listed on line {line} of {manifest}{remedy}");
                Error::new(ErrorKind::NotFound, message)
                    .naming((!listing.searched).then_some(ROOT))
                    .in_file(&self.path)
            }
            _ => error,
        })
    }
}

/// The first entry that lacks something that others have, and the name of what it lacks.
pub(super) fn first_incomplete(entries: &[Entry]) -> Option<(&Entry, &'static str)> {
    let lacking = |name, has: fn(&Entry) -> bool| {
        let lacks = entries.iter().find(|entry| !has(entry))?;
        entries.iter().any(has).then_some((lacks, name))
    };
    lacking("list of annotations", |entry| entry.annotations.is_some())
        .or_else(|| {
            lacking("list of labels", |entry| {
                matches!(entry.detail, Detail::Labels(_))
            })
        })
        .or_else(|| lacking("label", |entry| entry.label.is_some()))
        .or_else(|| lacking("group", |entry| entry.group.is_some()))
        .or_else(|| lacking("fold", |entry| entry.fold.is_some()))
}
