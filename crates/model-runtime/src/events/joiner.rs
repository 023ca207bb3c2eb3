//! Joining classified stretches of one class into an event.

use std::ops::Range;

use super::event::Event;
use crate::answer::Answer;
use crate::classifier::Classification;
use crate::model::Model;

pub(super) struct Joiner {
    model: Model,
    open: Option<(Range<f64>, Classification)>,
}

impl Joiner {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            open: None,
        }
    }

    /// Adds the next stretch. It joins the open event if it is of that class, and otherwise ends it.
    pub fn add(&mut self, seconds: Range<f64>, class: Classification, events: &mut Vec<Event>) {
        let is_event = !class.unknown && !self.model.is_background(&class.label);
        match &mut self.open {
            Some((span, open)) if is_event && open.label == class.label => {
                span.end = seconds.end;
                let share = (seconds.end - seconds.start) / (span.end - span.start);
                open.probability += share * (class.probability - open.probability);
                for (mean, new) in open.probabilities.iter_mut().zip(class.probabilities) {
                    *mean += share * (new - *mean);
                }
            }
            _ => {
                self.close(events);
                self.open = is_event.then_some((seconds, class));
            }
        }
    }

    /// The label of the open event.
    pub fn label(&self) -> Option<&str> {
        self.open.as_ref().map(|(_, class)| class.label.as_str())
    }

    /// The open event, as far as it has come.
    pub fn open(&self) -> Option<Event> {
        let (span, class) = self.open.clone()?;
        Some(Event::new(span, Answer::Classification(class)))
    }

    pub fn close(&mut self, events: &mut Vec<Event>) {
        let open = self.open.take();
        events.extend(open.map(|(span, class)| Event::new(span, Answer::Classification(class))));
    }
}
