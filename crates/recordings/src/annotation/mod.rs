//! What happens when in a recording: label tracks and selection tables.

mod layout;
mod review;
mod table;
mod text_grid;
mod track;
mod write;

use std::path::Path;
use std::sync::Arc;

use crate::error::quoted;
use crate::{Error, Result, text};
pub(crate) use layout::{Likeness, event_list_start, likeness, refuse_track};
pub(crate) use review::Review;
pub(crate) use table::{Habits, Table};
pub use track::Track;
pub use write::TrackWriter;

/// Editors round times, and decoders differ by a frame or two at the end of compressed audio.
const END_TOLERANCE_SECONDS: f64 = 0.05;

/// A labelled stretch of a recording.
///
/// ```
/// let call = recordings::Annotation::new(1.5, 2.25, "wren")?;
/// assert_eq!(call.end() - call.start(), 0.75);
/// # Ok::<(), recordings::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    start: f64,
    end: f64,
    label: String,
    frequencies: Option<[f64; 2]>,
    written_at: Option<(Arc<Path>, u64)>,
}

// The times are never NaN.
impl Eq for Annotation {}

impl Annotation {
    /// The stretch from `start` to `end`, in seconds from the start of the recording.
    ///
    /// # Errors
    ///
    /// A time is negative or not finite, the end is not after the start, or the label is blank.
    pub fn new(start: f64, end: f64, label: impl Into<String>) -> Result<Self> {
        let label = label.into();
        let fault = if !(start.is_finite() && end.is_finite()) {
            "has a time that is not a finite number"
        } else if end < start {
            "ends before it starts; swap its times"
        } else if end == start {
            "is a point with no length; give it an end"
        } else if start < 0.0 {
            "starts before the recording; times count from 0"
        } else if text::trim(&label).is_empty() {
            "has no label"
        } else {
            return Ok(Self {
                start,
                end,
                label,
                frequencies: None,
                written_at: None,
            });
        };
        let event = describe(start, end, &label);
        Err(Error::malformed(format!("{event} {fault}")))
    }

    /// The same stretch as a box from `low` to `high` Hz. Frequencies that do not rise from 0 or more are none.
    #[must_use]
    pub fn with_frequencies(mut self, low: f64, high: f64) -> Self {
        self.frequencies = (0.0 <= low && low < high && high.is_finite()).then_some([low, high]);
        self
    }

    /// Its lowest and highest frequency in Hz, if it was marked as a box.
    pub fn frequencies(&self) -> Option<[f64; 2]> {
        self.frequencies
    }

    /// Where it starts, in seconds.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// Where it ends, in seconds. That is after its start.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// What is heard in it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Its line in the track or manifest that it was read from, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.written_at.as_ref().map(|(_, line)| *line)
    }

    /// Fails unless it lies within `recording`, which lasts `seconds`.
    pub(crate) fn check_within(&self, recording: &Path, seconds: f64) -> Result<()> {
        if self.start < seconds && self.end <= seconds + END_TOLERANCE_SECONDS {
            return Ok(());
        }
        let error = Error::malformed(format!(
            "{} runs past the end of {}, which lasts {seconds:.3} s; times are in seconds from the start of that recording",
            describe(self.start, self.end, &self.label),
            recording.display()
        ));
        Err(match &self.written_at {
            Some((path, line)) => error.in_file(path).at_line(*line),
            None => error.in_file(recording),
        })
    }
}

fn describe(start: f64, end: f64, label: &str) -> String {
    format!("the event {} from {start} to {end} s", quoted(label))
}

/// Puts annotations in order of their start, and then of their end.
pub(crate) fn sort(annotations: &mut [Annotation]) {
    annotations.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
}

/// The seconds in `1.5`, `1,5`, `1,234.5` or `2:03.5`.
fn seconds(cell: &str) -> Option<f64> {
    let cell = text::folded(cell).replace('−', "-");
    let cell = match cell.rfind(['.', ',']).map(|at| cell.split_at(at)) {
        Some((whole, fraction)) => {
            let thousands = if fraction.starts_with('.') { ',' } else { '.' };
            let whole = whole.replace([thousands, ' ', '\''], "");
            format!("{whole}.{}", &fraction[1..])
        }
        None => cell,
    };
    let mut parts = cell.splitn(3, ':').map(|part| part.parse::<f64>().ok());
    let total = parts.try_fold(0.0, |total, part| Some(total * 60.0 + part?));
    total.filter(|total| total.is_finite())
}

/// As [`seconds`], for the cell that holds an event's `edge`: its start or its end.
pub(crate) fn time_in(cell: &str, edge: &str) -> Result<f64> {
    seconds(cell).ok_or_else(|| {
        Error::malformed(match text::trim(cell) {
            "" => format!("the event has no {edge}; give it in seconds"),
            cell => format!("the {edge} {} is not a time in seconds", quoted(cell)),
        })
    })
}
