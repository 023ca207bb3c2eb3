//! One example, and the recording that it comes from.

use std::{ops::Range, path::Path, sync::Arc};

use recordings::Entry;

/// One recording, one window of it, or one annotated stretch.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) entry: Arc<Entry>,
    pub(super) label: Option<String>,
    pub(super) seconds: Range<f64>,
    /// Numbers the recordings that could be read, from 0.
    pub(crate) recording: usize,
    /// Of the whole recording's samples, so the container does not matter.
    pub(crate) hash: u64,
    pub(crate) is_steady: bool,
    pub(crate) sounding_share: f32,
    pub(super) lost_share: f64,
    pub(crate) clipped_share: f32,
    /// The speed of the shaft, from the entry or else from the options.
    pub(crate) rpm: Option<f64>,
}

/// A recording that could be read.
#[derive(Clone, Debug)]
pub(crate) struct Recorded {
    pub entry: Arc<Entry>,
    pub hash: u64,
    pub rate: f64,
    /// The first recording of which it is a copy or a near copy, or else its own number.
    pub original: usize,
}

impl Example {
    /// The recording.
    pub fn path(&self) -> &Path {
        self.entry.path()
    }

    /// The data set's entry, which [opens](crate::Model::open_entry) a recording in memory too.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// Its label, if the data set has labels.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// Where the example starts and ends in the recording.
    pub fn seconds(&self) -> Range<f64> {
        self.seconds.clone()
    }

    pub(crate) fn duration(&self) -> f64 {
        self.seconds.end - self.seconds.start
    }
}

impl Recorded {
    /// Its label, or its annotations.
    pub(super) fn described(&self) -> String {
        let events = self.entry.annotations().unwrap_or_default().iter();
        let events =
            events.map(|event| format!("{} {} {:?}", event.start(), event.end(), event.label()));
        let listed = match self.entry.target() {
            recordings::Target::Labels(labels) => Some(format!("{labels:?}")),
            _ => None,
        };
        let events = events.chain(listed);
        self.entry
            .label()
            .map(String::from)
            .into_iter()
            .chain(events)
            .collect()
    }
}
