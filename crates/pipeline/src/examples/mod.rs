//! The recordings of a data set as rows of features, each with its target.

mod annotated;
mod columns;
mod copies;
mod example;
mod gathering;
mod overview;
mod probe;
mod reading;
mod set;
mod spacing;
mod spans;
mod targets;
mod union_find;
mod warnings;

pub(crate) use annotated::{Background, Scheme};
pub use example::Example;
pub(crate) use probe::Probe;
pub(crate) use reading::{Annotated, at_common_rate, share_that_stands_out};
pub use set::Examples;
pub(crate) use spacing::some_of;
pub(crate) use targets::{is_normal, no_labels};
pub(crate) use union_find::UnionFind;
