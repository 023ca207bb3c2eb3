//! A model's search for events, block by block.

use std::fmt;

use clip_features::{Error, Result};
use signals::Signal;

use super::event::{Event, EventOptions, Search};
use super::{alarms::Alarms, bursts::Bursts, calls::Calls, states::States};
use crate::channels::Intake;
use crate::model::Model;
use crate::parts::Head;
use crate::segmentation::Segmentation;

/// The frames that are searched at a time, so that one huge block takes no more memory.
const BLOCK_FRAMES: usize = 8192;

/// Takes a stream block by block and gives its events in the order of their ends, in memory that does not grow.
/// They are the same for any blocks. [`Model::find_events`] makes one.
pub struct EventFinder {
    search: Box<dyn Search>,
    intake: Intake,
    width: usize,
    options: EventOptions,
}

impl Model {
    /// Starts to look for events in a stream of frames.
    ///
    /// # Errors
    /// If the signal does not suit the model, an option is out of range, or the model is a regressor.
    pub fn find_events(&self, signal: &Signal, options: &EventOptions) -> Result<EventFinder> {
        options.check()?;
        let rate = signal.rate();
        let search: Box<dyn Search> = match &self.parts().head {
            Head::Frames(model) => {
                Box::new(Calls::new(model, self.recipe(), rate, options.keeps_all)?)
            }
            Head::Batch(_) | Head::Online(_) => match self.segmentation() {
                Segmentation::Bursts(cutting) => Box::new(Bursts::new(self, cutting, rate)?),
                Segmentation::States => Box::new(States::new(self, rate)?),
            },
            Head::FirstDetector(_) | Head::Detector(_) => Box::new(Alarms::new(self, rate)?),
            Head::Regressor(_) => {
                let cause =
                    "a regressor gives numbers, and no events; ask for an answer for each window";
                return Err(Error::Unsuitable(cause.into()));
            }
        };
        Ok(EventFinder {
            search,
            intake: self.intake(signal)?,
            width: self.recipe().channels(),
            options: options.clone(),
        })
    }
}

impl EventFinder {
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

    /// The events that have begun and not yet ended, as far as they have come.
    pub fn open(&self) -> Vec<Event> {
        let mut events = self.search.open();
        events.retain(|event| self.options.keeps(event));
        events
    }

    /// The seconds that a recording needs to be sure of holding an event. A detector's alarm has to last.
    pub fn shortest(&self) -> f64 {
        self.search.shortest()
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
