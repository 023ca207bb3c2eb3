#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod bands;
mod comb;
mod diagnosis;
mod envelope;
mod fourier;
mod indicators;
mod orders;
mod quantiles;

pub use core_types::{Error, Result};
pub use diagnosis::{Diagnosis, Fault, diagnose};
pub use envelope::EnvelopeSpectrum;
pub use indicators::{Indicators, VELOCITY_BAND, velocity_rms};
pub use orders::{FaultOrders, Geometry};
