//! One module a command: its arguments and what it does.

pub mod answers;
mod batch;
pub mod demo;
pub mod evaluate;
pub mod events;
pub mod features;
pub mod inspect;
pub mod listen;
pub mod models;
pub mod predict;
pub mod train;
pub mod update;

/// A failure whose causes have been printed already.
#[derive(Debug)]
pub struct AlreadyReported;

impl std::fmt::Display for AlreadyReported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the command failed")
    }
}

impl std::error::Error for AlreadyReported {}

/// A missing argument that shows only once the input is seen.
#[derive(Debug)]
pub struct BadUsage(pub String);

impl std::fmt::Display for BadUsage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BadUsage {}

fn warn_of(reader: &recordings::Reader) {
    crate::console::warn_of(reader.warnings());
}
