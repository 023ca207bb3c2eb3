#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// The flow: signal → features (and their changes) → examples → training → classifier, unknown and
// detector → model → events → evaluation.
mod changes;
mod classifier;
mod detector;
mod error;
mod evaluation;
mod events;
mod examples;
mod features;
mod model;
mod signal;
pub mod simulation;
mod training;
mod unknown;

pub use changes::Change;
pub use core_types;
pub use error::{Error, Result};
pub use evaluation::{ClassifierScores, CrossValidation, DetectorScores, Evaluation, EventScores};
pub use events::{BACKGROUND, Event, EventFinder, EventOptions};
pub use examples::{DataOptions, Example, Examples, Progress, ReadingOutcome, ReadingTask, Stage};
pub use features::{Extractor, Recipe, Source};
pub use measures::{ConfusionMatrix, EventCounts, RocCurve};
pub use model::{Answer, Classification, Departure, Detection, Listener, Model, TimedAnswer};
pub use recordings::{self, DataSet, ReadOptions, Reader};
pub use signal::Signal;
pub use spectrop::learn::Chain;
pub use training::{ModelParams, SplitBy};
