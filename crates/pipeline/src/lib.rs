#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// Each module imports only those above it.
mod params;

mod augmentation;

mod segmentation;

mod standardising;

mod reading;

mod examples;

mod validation;

// One folder for each kind of model.
mod classifier;
mod detector;
mod frames;
mod regressor;

mod annotated;

mod evaluation;

mod model;

mod training;

pub mod estimator;
pub mod simulation;

pub use augmentation::Change;
pub use classifier::ClassifierScores;
pub use clip_features::{self, Error, Extractor, Recipe, Result, Source};
pub use core_types;
pub use detector::DetectorScores;
pub use evaluation::{CrossValidation, Evaluation};
pub use examples::{Example, Examples};
pub use frames::{LabelScore, MultiLabelScores};
pub use measures::{ConfusionMatrix, EventCounts, RocCurve};
pub use model::Model;
pub use model_runtime::{
    self, Alarm, AlarmChange, AlarmOptions, Answer, BACKGROUND, Classification, Departure,
    Detection, Event, EventFinder, EventOptions, Kind, Labels, Level, Listener, Regression, Signal,
    TimedAnswer, Transition,
};
pub use params::ModelParams;
#[doc(hidden)]
pub use reading::answers::warn_if_too_short;
pub use reading::{DataOptions, Progress, ReadingOutcome, ReadingTask, Stage};
pub use recordings::{self, DataSet, ReadOptions, Reader};
pub use regressor::RegressorScores;
pub use spectrop::learn::Chain;
pub use validation::{ClassEvents, EventScores, SplitBy};
