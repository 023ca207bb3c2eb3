//! Holding examples out, for every kind of model.

mod event_scores;
mod held_out;
mod nested;
mod queue;
mod splits;
mod threshold;

pub(crate) use event_scores::{Candidate, Matches, ranked};
pub use event_scores::{ClassEvents, EventScores};
pub(crate) use held_out::{HeldOut, parts, share};
pub(crate) use nested::{Learner, nested};
pub(crate) use queue::in_turn;
pub use splits::SplitBy;
pub(crate) use splits::{Splits, groups_or_recordings, numbered, spread};
pub(crate) use threshold::threshold;
