//! What a timeline keeps of one recording, in memory that does not grow with its length.

use std::{collections::BTreeMap, path::PathBuf};

use pipeline::{Event, Listener, Model, Reader, Signal, TimedAnswer};

use crate::error::{Error, Result};
use crate::html::review::Review;
use crate::html::sonogram::{Image, Sonogram};

const COLUMNS: usize = 1600;
const MOST_MARKS: usize = 250;
const MOST_SCORES: usize = 800;
const MOST_LISTED: usize = 8;

/// Follows the search through a recording.
pub struct Tracer {
    sonogram: Sonogram,
    /// Gives a detector's score for each window.
    listener: Option<Listener>,
    signal: Signal,
    frames: u64,
    trace: Trace,
}

/// What a [`Tracer`] has kept of a recording, for a [`Timeline`](super::Timeline).
pub struct Traced(pub(super) Trace, pub(super) Image);

pub struct Trace {
    pub path: String,
    pub seconds: f64,
    pub lanes: BTreeMap<String, Marks>,
    pub scores: Marks,
    /// The most probable events, or those with the highest scores.
    pub strongest: Vec<Event>,
    pub review: Review,
    file: PathBuf,
}

impl Tracer {
    /// Starts at the beginning of `reader`'s recording.
    ///
    /// # Errors
    /// If the model cannot take its channels.
    pub fn new(model: &Model, reader: &Reader) -> Result<Self> {
        let signal = Signal::from(reader);
        let listen = |_| model.listen_to(&signal, model.window(), model.window());
        Ok(Self {
            sonogram: Sonogram::new(signal.rate(), signal.width(), reader.frames(), COLUMNS)
                .map_err(Error::of)?,
            listener: model
                .threshold()
                .map(listen)
                .transpose()
                .map_err(Error::of)?,
            signal,
            frames: 0,
            trace: Trace {
                path: reader.path().display().to_string(),
                seconds: 0.0,
                lanes: BTreeMap::new(),
                scores: Marks::new(MOST_SCORES),
                strongest: Vec::new(),
                review: Review::default(),
                file: reader.path().into(),
            },
        })
    }

    /// Takes the next frames, and the events that ended with them.
    ///
    /// # Errors
    /// If a sample is NaN or infinite.
    pub fn push(&mut self, frames: &[f32], events: &[Event]) -> Result<()> {
        self.frames += (frames.len() / self.signal.width()) as u64;
        self.sonogram.push(frames).map_err(Error::of)?;
        if let Some(listener) = self.listener.as_mut().filter(|_| !frames.is_empty()) {
            listener
                .push(frames)
                .map_err(Error::of)?
                .iter()
                .for_each(|timed| self.trace.add_score(timed));
        }
        events.iter().for_each(|event| self.trace.add_event(event));
        Ok(())
    }

    /// Ends the recording.
    ///
    /// # Errors
    /// If its picture cannot be drawn.
    pub fn finish(mut self) -> Result<Traced> {
        self.trace.seconds = self.frames as f64 / self.signal.rate();
        Ok(Traced(
            self.trace,
            self.sonogram.finish().map_err(Error::of)?,
        ))
    }
}

impl Trace {
    pub fn count(&self) -> usize {
        self.lanes.values().map(Marks::count).sum()
    }

    fn add_score(&mut self, timed: &TimedAnswer) {
        if let Some(detection) = timed.answer.detection() {
            self.scores.add(timed.start, timed.end, detection.score);
        }
    }

    fn add_event(&mut self, event: &Event) {
        let strength = |event: &Event| {
            let score = event.answer.detection().map(|detection| detection.score);
            let class = event.answer.classification();
            score
                .or(class.map(|class| class.probability))
                .unwrap_or_default()
        };
        self.review.add(&self.file, event);
        let lane = self.lanes.entry(event.label().into());
        let lane = lane.or_insert_with(|| Marks::new(MOST_MARKS));
        lane.add(event.start, event.end, strength(event));
        let rank = self
            .strongest
            .partition_point(|other| strength(other) >= strength(event));
        self.strongest.insert(rank, event.clone());
        self.strongest.truncate(MOST_LISTED);
    }
}

/// Stretches of time in order, each with a value. When they become too many, those that start in
/// the same cell of time are joined, and the cells grow.
pub struct Marks {
    pub marks: Vec<Mark>,
    /// In seconds; 0 while each stretch has a mark of its own.
    pub cell: f64,
    most: usize,
}

pub struct Mark {
    pub start: f64,
    pub end: f64,
    pub count: usize,
    pub least: f64,
    pub greatest: f64,
}

impl Marks {
    fn new(most: usize) -> Self {
        let marks = Vec::new();
        Self {
            marks,
            cell: 0.0,
            most,
        }
    }

    pub fn count(&self) -> usize {
        self.marks.iter().map(|mark| mark.count).sum()
    }

    fn add(&mut self, start: f64, end: f64, value: f64) {
        self.join(Mark {
            start,
            end,
            count: 1,
            least: value,
            greatest: value,
        });
        while self.marks.len() > self.most {
            self.cell = (2.0 * self.cell).max(end / (8 * self.most) as f64);
            std::mem::take(&mut self.marks)
                .into_iter()
                .for_each(|mark| self.join(mark));
        }
    }

    fn join(&mut self, mark: Mark) {
        let size = self.cell;
        let cell = |mark: &Mark| (mark.start / size).floor();
        match self.marks.last_mut() {
            Some(last) if size > 0.0 && cell(last) == cell(&mark) => {
                last.end = last.end.max(mark.end);
                last.count += mark.count;
                last.least = last.least.min(mark.least);
                last.greatest = last.greatest.max(mark.greatest);
            }
            _ => self.marks.push(mark),
        }
    }
}
