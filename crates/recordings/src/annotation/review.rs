//! Turns the rows of one file into annotations, and reports on the doubtful ones.

use std::path::Path;
use std::sync::Arc;

use super::{Annotation, sort};
use crate::error::{counted, quoted};
use crate::warning::Warnings;
use crate::{Result, WarningKind, text};

/// The label of a stretch that was marked and not named.
const UNNAMED: &str = "event";

/// The first row with some flaw, and the number of rows that have it.
#[derive(Default)]
struct Flaw {
    first: Option<String>,
    count: u64,
}

impl Flaw {
    fn note(&mut self, describe: impl FnOnce() -> String) {
        self.first.get_or_insert_with(describe);
        self.count += 1;
    }

    fn report(&self, kind: WarningKind, outcome: &str, warnings: &mut Warnings) {
        let Some(first) = &self.first else { return };
        let others = match self.count - 1 {
            0 => String::new(),
            count => format!(" ({} likewise)", counted(count, "more row")),
        };
        warnings.add(kind, format!("{first}{others}; {outcome}"));
    }
}

pub(crate) struct Review {
    path: Arc<Path>,
    points: Flaw,
    unnamed: Flaw,
    overlaps: Flaw,
}

impl Review {
    pub fn of(path: &Path) -> Self {
        Self {
            path: path.into(),
            points: Flaw::default(),
            unnamed: Flaw::default(),
            overlaps: Flaw::default(),
        }
    }

    /// The annotation on a line, or none for a point label.
    pub fn row(&mut self, line: u64, times: [f64; 2], label: &str) -> Result<Option<Annotation>> {
        let ([start, end], mut label) = (times, text::tidy(label));
        if start == end {
            let label = quoted(&label);
            self.points
                .note(|| format!("line {line}: {label} at {start} s is a point label"));
            return Ok(None);
        } else if label.is_empty() {
            self.unnamed
                .note(|| format!("line {line}: the event has no label"));
            label = UNNAMED.into();
        }
        let annotation = Annotation::new(start, end, label).map_err(|error| error.at_line(line))?;
        Ok(Some(Annotation {
            written_at: Some((self.path.clone(), line)),
            ..annotation
        }))
    }

    /// Sorts the annotations of one recording, and notes those that overlap.
    pub fn arrange(&mut self, annotations: &mut [Annotation]) {
        // Neighbours that share an edge may differ in its last printed digit.
        const ROUNDING_SECONDS: f64 = 1.5e-6;
        sort(annotations);
        let Some((mut longest, rest)) = annotations.split_first() else {
            return;
        };
        for next in rest {
            if next.start < longest.end - ROUNDING_SECONDS {
                let [(line, label), (other_line, other)] =
                    [next, longest].map(|event| (event.line().unwrap_or(0), quoted(&event.label)));
                self.overlaps
                    .note(|| format!("line {line}: {label} overlaps {other} of line {other_line}"));
            }
            if next.end > longest.end {
                longest = next;
            }
        }
    }

    pub fn report(&self, warnings: &mut Warnings) {
        let no_length = "a point has no length, so it was left out and counts as background";
        self.points
            .report(WarningKind::Skipped, no_length, warnings);
        let named = format!("it is called {}", quoted(UNNAMED));
        self.unnamed.report(WarningKind::Assumed, &named, warnings);
        let both = "both are kept, though the time that they share has two labels";
        self.overlaps.report(WarningKind::Overlap, both, warnings);
    }
}
