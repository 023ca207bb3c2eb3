#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

// Each module imports only those above it.
mod error;
mod options;

mod change;
mod exec;
mod follower;
mod tally;

mod watch;

mod arrivals;
mod folder;
mod stream;

pub use change::Change;
pub use error::{Error, Result};
pub use exec::Exec;
pub use folder::FolderWatch;
pub use options::WatchOptions;
pub use stream::StreamWatch;
pub use watch::Watch;
pub use {modelstore, pipeline, vibration};
