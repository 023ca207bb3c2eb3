//! The page of `events`: each recording's spectrogram, with its events along the same time axis.

mod drawing;
mod trace;

use askama::Template;
use pipeline::Model;

use super::palette::Legend;
use super::sonogram::Image;
use crate::error::{Error, Result};
use crate::words::counted;
use drawing::{Drawing, duration};
use trace::Trace;
pub use trace::{Traced, Tracer};

/// These keep the page under 5 MB.
const MOST_DRAWN: usize = 10;
const MOST_ROWS: usize = 500;

/// A page with the spectrogram and the events of each recording.
#[derive(Default)]
pub struct Timeline {
    drawn: Vec<(Trace, Image)>,
    /// The path, length and number of events of each recording.
    rows: Vec<(String, String, usize)>,
    recordings: usize,
    events: usize,
    seconds: f64,
}

#[derive(Template)]
#[template(path = "timeline.html")]
struct Page<'a> {
    model: &'a str,
    subject: String,
    drawings: Vec<Drawing>,
    rows: Vec<(String, String, usize)>,
    recordings: usize,
}

impl Timeline {
    /// Where there is no room for all, recordings with events are drawn before those without.
    pub fn add(&mut self, Traced(trace, image): Traced) {
        self.recordings += 1;
        self.events += trace.count();
        self.seconds += trace.seconds;
        if self.rows.len() < MOST_ROWS {
            self.rows
                .push((trace.path.clone(), duration(trace.seconds), trace.count()));
        }
        self.drawn.push((trace, image));
        if self.drawn.len() > MOST_DRAWN {
            let quiet = self.drawn.iter().rposition(|(trace, _)| trace.count() == 0);
            self.drawn.remove(quiet.unwrap_or(MOST_DRAWN));
        }
    }

    /// The page for the model called `name`.
    ///
    /// # Errors
    /// If it cannot be drawn.
    pub fn page(self, name: &str, model: &Model) -> Result<String> {
        let legend = Legend::of_labels(model.classes().iter().map(String::as_str));
        let draw = |(trace, image)| Drawing::new(trace, image, model.threshold(), &legend);
        let page = Page {
            model: name,
            subject: format!(
                "{} in {}, {} in all",
                counted(self.events, "event"),
                counted(self.recordings, "recording"),
                duration(self.seconds)
            ),
            drawings: self.drawn.into_iter().map(draw).collect(),
            rows: self.rows,
            recordings: self.recordings,
        };
        page.render().map_err(Error::of)
    }
}
