//! The recordings of a data set as rows of features, each with its target.

mod annotated;
mod copies;
mod example;
mod gathering;
mod overview;
mod probe;
mod reading;
mod set;
mod spacing;
mod targets;
mod union_find;
mod warnings;

pub(crate) use annotated::{Background, Scheme};
pub use example::Example;
pub(crate) use reading::Annotated;
pub use set::Examples;
pub(crate) use spacing::some_of;
pub(crate) use targets::{is_normal, no_labels};
pub(crate) use union_find::UnionFind;
