#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod answer;
mod classifier;
mod detector;
mod error;
mod evaluation;
mod examples;
mod features;
mod listener;
mod model;
mod options;
mod recipe;
pub mod simulation;
mod splits;
mod standardiser;
mod training;
mod windows;

pub use answer::{Answer, Classification, Departure, Detection};
pub use core_types;
pub use error::{Error, Result};
pub use evaluation::{ClassifierScores, CrossValidation, DetectorScores, Evaluation};
pub use examples::{Example, Examples};
pub use features::Extractor;
pub use listener::{Listener, TimedAnswer};
pub use measures::{ConfusionMatrix, RocCurve};
pub use model::Model;
pub use options::{DataOptions, Progress, Stage};
pub use recipe::Recipe;
pub use recordings::{self, DataSet, ReadOptions, Reader};
pub use spectrop::learn::Chain;
pub use splits::SplitBy;
pub use training::ModelParams;
