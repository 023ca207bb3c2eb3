#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod checked;
mod convert;
mod dict;
mod entry;
mod error;
mod index;
mod iter;
mod join;
mod number;
mod operand;
mod ops;
mod reduce;
mod serialise;

pub use dict::ArithmeDict;
pub use entry::Entry;
pub use error::{Error, Result};
pub use iter::{IntoIter, Iter, IterMut};
pub use join::Join;
pub use number::{Number, Scalar};
pub use operand::{Map, Operand};
pub use reduce::mean_dicts;
