//! Finding what happened when, in long recordings and streams.

mod alarms;
mod bursts;
mod calls;
mod event;
mod finder;
mod joiner;
mod states;

pub use event::{Event, EventOptions};
pub use finder::EventFinder;
