//! The page of `events`: each recording's spectrogram, with its events along the same time axis.

mod activity;
mod drawing;
mod trace;

use askama::Template;
use pipeline::{Model, ReadOptions};

use super::palette::Legend;
use super::review::{Card, Review};
use super::sonogram::Image;
use crate::counts::Counts;
use crate::error::{Error, Result};
use crate::words::counted;
use drawing::{Drawing, duration};
use trace::Trace;
pub use trace::{Traced, Tracer};

/// These keep the drawings under 5 MB.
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
    review: Review,
    reading: ReadOptions,
    counts: Option<Counts>,
}

#[derive(Template)]
#[template(path = "timeline.html")]
struct Page<'a> {
    model: &'a str,
    subject: String,
    drawings: Vec<Drawing>,
    activity: Vec<(String, String)>,
    legend: &'a Legend,
    cards: Vec<Card>,
    detections: usize,
    labels: Vec<&'a String>,
    rows: Vec<(String, String, usize)>,
    recordings: usize,
}

impl Timeline {
    /// A timeline whose recordings are read again with these options, to be played and reviewed.
    pub fn new(reading: ReadOptions) -> Self {
        Self {
            reading,
            ..Self::default()
        }
    }

    /// Also draws these counts.
    pub fn set_counts(&mut self, counts: Counts) {
        self.counts = Some(counts);
    }

    /// Where there is no room for all, recordings with events are drawn before those without.
    pub fn add(&mut self, Traced(mut trace, image): Traced) {
        self.review.merge(std::mem::take(&mut trace.review));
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
        let legend = Legend::of_labels(
            model
                .classes()
                .iter()
                .map(String::as_str)
                .filter(|class| !model.runtime().is_background(class))
                .chain(model.threshold().map(|_| "anomalous")),
        );
        let draw = |(trace, image)| Drawing::new(trace, image, model.threshold(), &legend);
        let page = Page {
            model: name,
            activity: self
                .counts
                .as_ref()
                .map_or(Ok(Vec::new()), |counts| activity::charts(counts, &legend))
                .map_err(Error::of)?,
            legend: &legend,
            // Verdicts teach a classifier, and a detector has no use for them.
            cards: if model.classes().is_empty() {
                Vec::new()
            } else {
                self.review.cards(model, &self.reading)
            },
            detections: self.review.total,
            labels: model
                .classes()
                .iter()
                .filter(|class| !model.runtime().is_background(class))
                .collect(),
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
