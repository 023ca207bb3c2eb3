//! Finding what happened when, in long recordings and streams.

mod alarms;
mod bursts;
mod event;
mod finder;
mod joiner;
mod states;

pub use event::{BACKGROUND, Event, EventOptions};
pub use finder::EventFinder;
