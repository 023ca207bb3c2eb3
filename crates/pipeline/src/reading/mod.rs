//! From the entries of a data set to frames, and on to features or answers.

pub(crate) mod answers;
mod job;
mod options;
mod parallel;
mod task;

pub(crate) use job::{Decoded, Job};
pub use options::{DataOptions, Progress, Stage};
pub(crate) use parallel::{Outcomes, each_recording, readable};
pub use task::{ReadingOutcome, ReadingTask};
