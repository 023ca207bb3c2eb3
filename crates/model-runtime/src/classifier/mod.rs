//! From clip features to class probabilities.

mod batch;
mod blend;
mod class_levels;
mod classification;
mod discriminant;
mod kernel;
mod linear;
mod members;
mod novelty;
mod online;
mod sample;

pub use batch::Batch;
pub use blend::{Blend, Scores, by_row, priors};
pub use class_levels::ClassLevels;
pub use classification::{BACKGROUND, Classification};
pub use discriminant::{Discriminant, Discriminants};
pub use kernel::{Kernel, Machine};
pub use linear::{Design, Linear, USUAL_SHRINKAGE, View, without_first};
pub use members::{Members, Projection, project, weigh};
pub use novelty::{Novelty, Signs};
pub use online::{DecisionRule, Memory, Moments, Online};
pub use sample::{Kept, Sample, sample_signs};
