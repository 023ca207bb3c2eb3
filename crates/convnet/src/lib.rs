#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod product;

mod layer;

mod network;

mod adam;

pub use adam::Adam;
pub use core_types::{Error, Result};
pub use network::{Network, Pass, Shape, Tails};
