//! When a recording was made.

mod moment;
mod recorder;
mod text;

pub use moment::Time;
pub use recorder::{TimeSource, recorded_at};
