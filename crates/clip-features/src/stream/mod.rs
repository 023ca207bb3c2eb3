//! Cutting a stream into the stretches that get features.

mod spans;
mod windows;

pub use spans::{History, Spans};
pub use windows::{Clip, Windows};
