//! Changed copies of a clip: to learn what should not matter, and to measure what does.

mod augmenter;
mod change;
mod draws;
mod microphone;
mod noise;
mod room;

pub(crate) use augmenter::Augmenter;
pub use change::Change;
pub(crate) use change::QUIETER_DECIBELS;
pub(crate) use noise::noise;
