//! The forms in which events are written.

use std::io::Read;
use std::{fs::File, path::Path};

use anyhow::Result;

use crate::commands::answers::Style;
use crate::output_file::{OutputFile, ensure_replaceable};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Lines of fields with tabs between them
    Text,
    /// A JSON object a line
    Json,
    /// CSV with a header
    Csv,
    /// An Audacity label track for each recording
    Audacity,
    /// A Raven selection table for each recording
    Raven,
}

impl Format {
    /// What the name of a file or folder asks for.
    pub fn of_output(path: &Path) -> Self {
        let name = path.to_string_lossy().to_lowercase();
        let endings = [
            (".csv", Self::Csv),
            (".json", Self::Json),
            (".jsonl", Self::Json),
            (".tsv", Self::Text),
            (".selections.txt", Self::Raven),
        ];
        let known = endings
            .into_iter()
            .find(|(ending, _)| name.ends_with(ending));
        known.map_or(Self::Audacity, |(_, format)| format)
    }

    /// The style of its lines, unless it has a file for each recording.
    pub fn style(self) -> Option<Style> {
        match self {
            Self::Text => Some(Style::Text),
            Self::Json => Some(Style::Json),
            Self::Csv => Some(Style::Csv),
            Self::Audacity | Self::Raven => None,
        }
    }
}

/// Claims the file for the lines of all recordings. Only an earlier such list may be replaced.
pub fn create_listing(path: &Path) -> Result<OutputFile> {
    ensure_replaceable(path, "a CSV or JSON list of found events", |path| {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(8192).read_to_end(&mut start));
        let start = String::from_utf8_lossy(&start);
        let first = start
            .lines()
            .next()
            .filter(|_| read.is_ok())
            .unwrap_or_default();
        // A column of the user's own makes the list theirs.
        let measures = first.strip_prefix("path,start,end,label,");
        matches!(
            measures,
            Some("probability" | "score,departures" | "score,departures,channel")
        ) || first == "folder,time,label,count,recorded_seconds"
            || first.starts_with("{\"folder\":")
            || (first.starts_with("{\"path\":")
                && ["\"probabilities\":", "\"departures\":"]
                    .iter()
                    .any(|key| first.contains(key)))
    })?;
    OutputFile::create(path)
}
