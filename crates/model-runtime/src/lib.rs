#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// Each module imports only those above it. The hidden ones are public so that `pipeline` can fit
// their types, and may change in any release.
#[doc(hidden)]
pub mod channels;

#[doc(hidden)]
pub mod measured;
#[doc(hidden)]
pub mod standardiser;

#[doc(hidden)]
pub mod table;

#[doc(hidden)]
pub mod segmentation;

// One folder for each kind of model.
#[doc(hidden)]
pub mod classifier;
#[doc(hidden)]
pub mod detector;
#[doc(hidden)]
pub mod frames;
#[doc(hidden)]
pub mod regressor;

mod answer;

#[doc(hidden)]
pub mod parts;

mod rows;

mod model;

mod events;
mod export;
mod listener;

mod alarm;

pub use alarm::{Alarm, AlarmChange, AlarmOptions, Transition};
pub use answer::Answer;
pub use classifier::{BACKGROUND, Classification};
pub use clip_features::{Error, Recipe, Result, Source};
pub use detector::{Departure, Detection, Level};
pub use events::{Event, EventFinder, EventOptions};
pub use frames::Labels;
pub use listener::{Listener, TimedAnswer};
pub use model::Model;
pub use parts::Kind;
pub use regressor::Regression;
pub use signals::Signal;
