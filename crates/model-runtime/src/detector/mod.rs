//! From clip features to an anomaly score.

mod departures;
mod detection;
mod first;
mod gauge;
mod neighbours;
mod run;
mod runs;
mod scale;

pub use detection::{Departure, Detection};
pub use first::FirstDetector;
pub use gauge::{Gauge, Normal, compressed};
pub use neighbours::Neighbours;
pub use run::{Distances, Run, distances};
pub use runs::Detector;
pub use scale::{Scale, score};
