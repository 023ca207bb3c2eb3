//! Scoring every class at every moment, with a network on a spectrogram.

mod background;
mod grid;
mod head;
mod runs;
mod scanner;

pub use grid::{Cells, Grid};
pub use head::{FrameModel, Labels};
pub use runs::{Found, Rule, Runs};
pub use scanner::{Scanner, probability, scaled};
