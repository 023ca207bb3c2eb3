#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

#[cfg(feature = "learn")]
pub mod learn;
