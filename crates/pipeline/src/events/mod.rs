//! Finding what happened when, in long recordings and streams.

mod activity;
mod alarms;
mod bursts;
mod cutter;
mod joiner;
mod states;
mod tuning;

use std::{fmt, ops::Range};

use serde::{Deserialize, Serialize};

pub(crate) use activity::Activity;
pub(crate) use cutter::Cutting;
pub(crate) use tuning::{Finding, Lengths, Survey, stretches, tune};

use crate::signal::Intake;
use crate::{Answer, Model, Result, Signal};

/// The class that a model trained on annotated recordings gives to what lies between the events.
pub const BACKGROUND: &str = "(background)";

/// The frames that are searched at a time, so that one huge block takes no more memory.
const BLOCK_FRAMES: usize = 8192;

/// Something that happened in a recording or a stream.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// Its start in seconds.
    pub start: f64,
    /// Its end in seconds.
    pub end: f64,
    /// A classifier's answer for all of it, or a detector's for its worst window.
    pub answer: Answer,
}

impl Event {
    fn new(seconds: Range<f64>, answer: Answer) -> Self {
        let Range { start, end } = seconds;
        Self { start, end, answer }
    }

    /// The class, or `anomalous` for a detector's event.
    pub fn label(&self) -> &str {
        self.answer.label()
    }
}

/// Which events to keep. The default keeps all.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct EventOptions {
    min_probability: f64,
    min_duration: f64,
}

impl EventOptions {
    /// Keeps every event.
    pub fn new() -> Self {
        Self::default()
    }

    /// Drops a classifier's events that are less probable than this.
    pub fn min_probability(mut self, probability: f64) -> Self {
        self.min_probability = probability;
        self
    }

    /// Drops events that are shorter than this many seconds.
    pub fn min_duration(mut self, seconds: f64) -> Self {
        self.min_duration = seconds;
        self
    }

    fn check(&self) -> core_types::Result<()> {
        let invalid = core_types::Error::invalid;
        if !(0.0..=1.0).contains(&self.min_probability) {
            return Err(invalid(
                "the least probability",
                self.min_probability,
                "0 to 1",
            ));
        }
        if !(0.0..f64::INFINITY).contains(&self.min_duration) {
            return Err(invalid(
                "the least duration",
                self.min_duration,
                "0 s or more",
            ));
        }
        Ok(())
    }

    fn keeps(&self, event: &Event) -> bool {
        let class = event.answer.classification();
        event.end - event.start >= self.min_duration
            && class.is_none_or(|class| class.probability >= self.min_probability)
    }
}

/// One way to find events. How the frames are cut into blocks must change nothing.
trait Search: Send + Sync {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()>;
    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()>;
    fn delay(&self) -> f64;
}

/// Takes a stream block by block and gives its events in order, in memory that does not grow.
/// They are the same for any blocks. [`Model::find_events`] makes one.
pub struct EventFinder {
    search: Box<dyn Search>,
    intake: Intake,
    width: usize,
    options: EventOptions,
}

impl EventFinder {
    pub(crate) fn new(model: &Model, signal: &Signal, options: &EventOptions) -> Result<Self> {
        options.check()?;
        let rate = signal.rate();
        let search: Box<dyn Search> = match (model.threshold(), model.finding()) {
            (Some(threshold), _) => Box::new(alarms::Alarms::new(model, threshold, rate)?),
            (None, Finding::Bursts(cutting)) => {
                Box::new(bursts::Bursts::new(model, cutting, rate)?)
            }
            (None, Finding::States) => Box::new(states::States::new(model, rate)?),
        };
        Ok(Self {
            search,
            intake: model.intake(signal)?,
            width: model.recipe().channels(),
            options: options.clone(),
        })
    }

    /// Takes the next frames, and gives the events that are now known to have ended.
    ///
    /// # Errors
    /// If a sample is NaN or infinite, or a frame is not whole. The block is then left out, and the
    /// stream can go on.
    pub fn push(&mut self, frames: &[f32]) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        for block in self.intake.take(frames)?.chunks(BLOCK_FRAMES * self.width) {
            self.search.push(block, &mut events)?;
        }
        events.retain(|event| self.options.keeps(event));
        Ok(events)
    }

    /// Ends the stream, and gives the events that were still open.
    ///
    /// # Errors
    /// If the model fails on the last samples.
    pub fn finish(mut self) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        self.search.finish(&mut events)?;
        events.retain(|event| self.options.keeps(event));
        Ok(events)
    }

    /// The most seconds of the stream that pass between the end of an event and its report.
    pub fn delay(&self) -> f64 {
        self.search.delay()
    }
}

impl fmt::Debug for EventFinder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EventFinder")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
