//! The events of a model of frames. Those of different classes may overlap.

use std::sync::Arc;

use clip_features::{Recipe, Result};

use super::event::{Event, Search};
use crate::answer::Answer;
use crate::frames::{Found, FrameModel, Scanner};

pub(super) struct Calls {
    model: Arc<FrameModel>,
    scanner: Scanner,
    frame_seconds: f64,
    /// The seconds of a value of input, and how many have come.
    value_seconds: f64,
    values: u64,
    keeps_all: bool,
}

impl Calls {
    /// If it `keeps_all`, runs under their class's threshold are events too.
    pub fn new(
        model: &Arc<FrameModel>,
        recipe: &Recipe,
        rate: f64,
        keeps_all: bool,
    ) -> Result<Self> {
        Ok(Self {
            model: Arc::clone(model),
            scanner: Scanner::new(model, recipe, rate)?,
            frame_seconds: model.grid.hop as f64 / recipe.rate(),
            value_seconds: 1.0 / (rate * recipe.channels() as f64),
            values: 0,
            keeps_all,
        })
    }

    fn event(&self, found: Found) -> Option<Event> {
        let (_, rule, band) = self.model.scored[found.class];
        let seconds = |frame: u64| {
            (frame as f64 * self.frame_seconds).min(self.values as f64 * self.value_seconds)
        };
        let span = seconds(found.frames.start)..seconds(found.frames.end);
        (!span.is_empty() && (self.keeps_all || found.confidence >= rule.threshold)).then(|| {
            Event {
                frequencies: band,
                ..Event::new(
                    span,
                    Answer::Classification(self.model.event_answer(found.class, found.confidence)),
                )
            }
        })
    }
}

impl Search for Calls {
    fn push(&mut self, frames: &[f32], events: &mut Vec<Event>) -> Result<()> {
        self.values += frames.len() as u64;
        let found = self.scanner.push(&self.model, frames)?;
        events.extend(found.into_iter().filter_map(|found| self.event(found)));
        Ok(())
    }

    fn finish(&mut self, events: &mut Vec<Event>) -> Result<()> {
        let found = self.scanner.finish(&self.model)?;
        events.extend(found.into_iter().filter_map(|found| self.event(found)));
        Ok(())
    }

    fn open(&self) -> Vec<Event> {
        self.scanner
            .open()
            .filter_map(|found| self.event(found))
            .collect()
    }

    fn delay(&self) -> f64 {
        Scanner::delay(&self.model) as f64 * self.frame_seconds
    }
}
