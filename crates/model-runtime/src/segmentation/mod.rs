//! Cutting out the stretches of a stream that stand above its background.

mod activity;
mod cutter;

pub use activity::Activity;
pub use cutter::{Cutter, Cutting, Piece, Segmentation, Smoother};
