//! From clip features to an anomaly score.

mod departures;
mod detection;
mod first;
mod gauge;
mod level;
pub mod limits;
mod neighbours;
mod run;
mod runs;
mod scale;
mod speed;

pub use detection::{Departure, Detection};
pub use first::FirstDetector;
pub use gauge::{Gauge, Normal, compressed};
pub use level::Level;
pub use limits::Limits;
pub use neighbours::Neighbours;
pub use run::{Distances, Run, distances};
pub use runs::Detector;
pub use scale::{Scale, score};
pub use speed::SpeedTrend;
