#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod backend;
mod encoding;
mod error;
mod export;
mod fingerprint;
mod handler;
mod latest_metrics;
mod location;
mod manifest;
mod metric;
mod name;
mod new_version;
mod record;
mod reference;
mod store;
mod timestamp;
mod version;

pub use core_types::{
    self, AsMatrix, Fit, FitUnsupervised, Float, Label, Matrix, PartialFit, PartialFitUnsupervised,
    Predict, PredictProba, Tagged, Transform, nalgebra, row, rows,
};
pub use error::{Error, Result};
pub use export::Export;
pub use fingerprint::Fingerprint;
pub use handler::{Handler, HandlerBuilder, NoPreprocessing, Step};
pub use metric::{Episode, MetricPoint, Mode};
pub use name::check_name;
pub use new_version::NewVersion;
pub use record::Record;
pub use reference::{ModelRef, Selector, ToModelRef};
pub use store::{HistoryFilter, Problem, Promotion, PromotionKind, Search, Store, Verification};
pub use timestamp::Timestamp;
pub use version::{Bump, Scheme, Version};

/// The format of stores and exports that this release writes, and the newest that it reads.
pub const FORMAT: u32 = 1;
